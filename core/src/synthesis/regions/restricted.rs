//! Regions of a class, by splitting the linear program into cases until its optimum is in the class.

use super::demand::Demand;
use super::lightest::{Lightest, Node, Optimum};
use super::proof::{Premise, Proof};
use super::region::Scope;
use super::solver::{Answer, Solver};
use super::space::Space;
use crate::budget::{Budget, Outcome};
use crate::linear::{Int, Point};
use crate::model::{ActionId, Assumption, Class, Condition, Number, Split};
use crate::stack::deeper;

/// The search recurses once for each split.
const MOST_DEPTH: usize = 1_000;
/// With pinned numbers the splits need not end, so the search gives up after so many.
const MOST_SPLITS_FOR_PINS: usize = 200;

pub(super) struct Restricted<'a> {
    lightest: Lightest<'a>,
    class: Class,
    /// A multiple of a solution may be none, so its numbers must be whole as they are.
    is_integer: bool,
    splits_left: usize,
}

impl<'a> Restricted<'a> {
    pub(super) fn new(space: &'a Space, scope: &Scope, class: Class) -> Self {
        Self { lightest: Lightest::new(space, scope), class, is_integer: false, splits_left: 0 }
    }

    fn search(
        &mut self,
        mut node: Node,
        demands: &[Demand],
        depth: usize,
        budget: &Budget,
    ) -> Outcome<Answer> {
        // 1. The class's bounds are added as the optimum breaks them.
        let optimum = loop {
            let optimum = match self.lightest.converge(&mut node, demands, budget)? {
                Ok(optimum) => optimum,
                Err(multipliers) => return Ok(Answer::Impossible(node.proof(multipliers))),
            };
            let broken = self.broken_bounds(&optimum, budget)?;
            if broken.is_empty() {
                break optimum;
            }
            self.restrict(&mut node, broken, budget)?;
        };
        // 2. An optimum that needs no split is the answer.
        let Some(split) = self.split(&optimum.point) else { return self.answer(optimum, budget) };
        if depth == MOST_DEPTH || self.splits_left == 0 {
            return Ok(Answer::Unknown);
        }
        self.splits_left -= 1;
        // 3. Otherwise any case may have a region, and only a proof for each refuses.
        let (mut proofs, mut doubt) = (Vec::new(), None);
        for case in split.cases() {
            budget.spend(node.program.size())?;
            let mut child = node.clone();
            self.restrict(&mut child, self.conditions(case), budget)?;
            match deeper(|| self.search(child, demands, depth + 1, budget))? {
                found @ Answer::Found(_) => return Ok(found),
                Answer::Impossible(proof) => proofs.push(proof),
                other => doubt = Some(other),
            }
        }
        Ok(doubt.unwrap_or(Answer::Impossible(Proof::Cases(split, proofs))))
    }

    fn restrict(
        &self,
        node: &mut Node,
        conditions: Vec<Condition>,
        budget: &Budget,
    ) -> Outcome<()> {
        for condition in conditions {
            let premise = Premise::Restricts(condition);
            self.lightest.add(node, (premise, false), &[], budget)?;
            if matches!(condition, Condition::Alike(..)) {
                self.lightest.add(node, (premise, true), &[], budget)?;
            }
        }
        Ok(())
    }

    fn conditions(&self, case: Assumption) -> Vec<Condition> {
        let Scope { takers, givers, .. } = &self.lightest.rows.scope;
        let (only, all, side): (_, _, fn(ActionId) -> Number) = match case {
            Assumption::Holds(condition) => return vec![condition],
            Assumption::OnlyTaker(only) => (only, takers, Number::Takes),
            Assumption::OnlyGiver(only) => (only, givers, Number::Gives),
        };
        all.iter().filter(|&&it| it != only).map(|&it| Condition::AtMost(side(it), 0)).collect()
    }

    fn numbers<'p>(&'p self, point: &'p Point) -> impl Iterator<Item = (Number, &'p Int)> + Clone {
        point.numerators.iter().map(|(column, value)| (self.lightest.rows.number(*column), value))
    }

    fn broken_bounds(
        &self,
        Optimum { point, tokens }: &Optimum,
        budget: &Budget,
    ) -> Outcome<Vec<Condition>> {
        let is_limited = |number: Number| match number {
            Number::Takes(_) => self.class.takes_singly(),
            Number::Gives(_) => self.class.plain,
            Number::Tokens(_) => false,
        };
        let heavy = self.numbers(point).filter(|it| is_limited(it.0) && *it.1 > point.denominator);
        let mut broken: Vec<Condition> = heavy.map(|it| Condition::AtMost(it.0, 1)).collect();
        if let (Some(most), Some(tokens)) = (self.class.bound, tokens) {
            budget.spend(10 * self.lightest.rows.graph.states())?;
            let fullest = tokens.by_state().max_by_key(|it| it.1);
            let over = fullest.filter(|it| Int::from(it.1) > &point.denominator * &most.into());
            broken.extend(over.map(|it| Condition::AtMost(Number::Tokens(it.0), most)));
        }
        Ok(broken)
    }

    /// A split that the point falls under no case of.
    fn split(&self, point: &Point) -> Option<Split> {
        let (class, numbers) = (self.class, self.numbers(point));
        let takers: Vec<(ActionId, &Int)> = (numbers.clone())
            .filter_map(
                |(number, value)| {
                    if let Number::Takes(it) = number { Some((it, value)) } else { None }
                },
            )
            .collect();
        let givers: Vec<ActionId> = (numbers.clone())
            .filter_map(|(number, _)| if let Number::Gives(it) = number { Some(it) } else { None })
            .collect();
        let looping = takers.iter().find(|it| class.pure && givers.binary_search(&it.0).is_ok());
        let unlike = takers.iter().find(|it| class.takes_alike() && it.1 != takers[0].1);
        let whole = |(number, value): (Number, &Int)| {
            let floor = value.divided(&point.denominator);
            (&floor * &point.denominator != *value)
                .then(|| Some(Split::Whole(number, floor.small()?)))?
        };
        (looping.map(|it| Split::Pure(it.0)))
            .or((class.choice_free && takers.len() > 1).then(|| Split::OneTaker(takers[0].0)))
            .or((class.merge_free && givers.len() > 1).then(|| Split::OneGiver(givers[0])))
            .or(unlike.map(|it| Split::Alike(takers[0].0, it.0)))
            // Once the weights are whole, the initial tokens need one split at most.
            .or_else(|| numbers.filter(|_| self.is_integer).filter_map(whole).last())
    }

    fn answer(&mut self, optimum: Optimum, budget: &Budget) -> Outcome<Answer> {
        let optimum = match optimum.point.denominator.is_one() {
            true => optimum,
            false if self.is_integer => return Ok(Answer::Unknown),
            false => self.lightest.scaled_to_integers(optimum.point, budget)?,
        };
        let (rows, Some(tokens)) = (&self.lightest.rows, optimum.tokens) else {
            // Its tokens were too many to be held against a bound.
            return Ok(if self.class.bound.is_some() {
                Answer::Unknown
            } else {
                Answer::Oversized
            });
        };
        Ok(rows.candidate(&optimum.point.numerators).answer(rows.graph, rows.scope.home, tokens))
    }
}

impl Solver for Restricted<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        let has_pins = demands.iter().any(|demand| matches!(demand, Demand::Pin(_, 1..)));
        self.is_integer = has_pins || self.class.takes_singly() || self.class.bound.is_some();
        self.splits_left = if has_pins { MOST_SPLITS_FOR_PINS } else { usize::MAX };
        self.search(self.lightest.start(demands, budget)?, demands, 0, budget)
    }
}
