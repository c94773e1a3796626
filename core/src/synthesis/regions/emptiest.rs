//! The region with the fewest tokens, by linear programming in the space of effects.
//!
//! The unknowns are the coordinates of [`Effects`], and ω for the actions that the demands name.
//! Every other action takes just what its effect needs, as taking more would gain nothing. The
//! program starts with the demands alone, and sweeps add the conditions that its optimum breaks.

use rustc_hash::FxHashMap;

use super::demand::Demand;
use super::effects::Effects;
use super::graph::Edge;
use super::proof::{Farkas, Premise, Proof};
use super::region::{Region, Scope};
use super::solver::{Answer, Solver};
use super::space::Space;
use super::sweep::{Candidate, Sweeper, Swept};
use crate::budget::{Budget, Outcome};
use crate::linear::{
    Accumulator, Constraint, Int, Point, Program, Solution, Sparse, entry, gather, reduce,
};
use crate::model::{ActionId, Id, StateId, Step};

/// The most sign conditions that one round adds.
const BATCH: usize = 32;
/// The most twins of a state that are looked at.
const TWINS: usize = 64;
/// The most rows that are kept from earlier refusals. Each makes every pivot dearer.
const LESSONS: usize = 64;

pub(super) struct Emptiest<'a> {
    space: &'a Space<'a>,
    effects: &'a Effects,
    pub(super) scope: Scope,
    sweeper: Sweeper<'a>,
    sum: Accumulator,
    /// Refused demands by their row. One slip fails many states, often in just the same way.
    refused: FxHashMap<Sparse, Proof>,
    /// The rows of the last refusals, for these named actions. They often refuse the next state too,
    /// without a sweep.
    lessons: (Vec<ActionId>, Vec<(Row, Constraint)>),
}

/// A program, and where each of its rows comes from.
struct Attempt<'d> {
    demands: &'d [Demand],
    /// The actions whose ω is an unknown, in order.
    named: Vec<ActionId>,
    program: Program,
    rows: Vec<Row>,
}

/// The terms in σ and ω of a premise, if there is one, plus multiples of some actions' effects.
#[derive(Clone)]
struct Row {
    premise: Option<Premise>,
    effects: Vec<(ActionId, i64)>,
}

impl<'a> Emptiest<'a> {
    pub(super) fn new(space: &'a Space, effects: &'a Effects, scope: &Scope) -> Self {
        let (sum, refused, lessons) = Default::default();
        let (scope, sweeper) = (scope.clone(), Sweeper::new(&space.graph));
        Self { space, effects, scope, sweeper, sum, refused, lessons }
    }

    fn takes_column(&self, action: ActionId) -> usize {
        self.effects.anchors.len() + action.index()
    }

    /// The row of a premise. Where an action that is not named takes part, its ω is the larger of 0
    /// and minus its effect, and the row uses whichever holds at `candidate`.
    fn premise_row(
        &mut self,
        attempt: &Attempt,
        premise: Premise,
        candidate: &Candidate,
        budget: &Budget,
    ) -> Outcome<(Row, Constraint)> {
        let graph = &self.space.graph;
        let mut work = 200;
        for (state, sign) in premise.states(attempt.demands) {
            work += self.effects.add_state(graph, state, sign, &mut self.sum);
        }
        let (taken, constant) = match premise {
            Premise::Enables(edge) => {
                (graph.steps[edge.step].iter().map(|(it, count)| (it, -count)).collect(), 0)
            }
            Premise::Demanded(at) => (attempt.demands[at].takers(), -1),
            Premise::Guards(..) => (Vec::new(), -1),
            Premise::Holds(_) | Premise::Closes(_) | Premise::Restricts(_) => (Vec::new(), 0),
        };
        let mut effects = Vec::new();
        for (action, count) in taken {
            if attempt.named.binary_search(&action).is_ok() {
                self.sum.add(&count.into(), &[(self.takes_column(action), Int::ONE)]);
            } else if count < 0 && entry(&candidate.takes, action.index()).is_some() {
                work += self.effects.add_action(action, -count, &mut self.sum);
                effects.push((action, -count));
            }
        }
        budget.spend(work)?;
        let constraint = Constraint { terms: self.sum.take(), constant: constant.into() };
        Ok((Row { premise: Some(premise), effects }, constraint))
    }

    /// `sign` times the action's effect is not negative; for a named action, ι is not.
    fn sign_row(&mut self, attempt: &Attempt, action: ActionId, sign: i64) -> (Row, Constraint) {
        self.effects.add_action(action, sign, &mut self.sum);
        if attempt.named.binary_search(&action).is_ok() {
            self.sum.add(&Int::ONE, &[(self.takes_column(action), Int::ONE)]);
        }
        let constraint = Constraint { terms: self.sum.take(), constant: Int::ZERO };
        (Row { premise: None, effects: vec![(action, sign)] }, constraint)
    }

    /// The point as a place in its smallest integers. Demands are strict inequalities on a cone, so
    /// any positive multiple of a solution is one too.
    fn candidate(
        &mut self,
        named: &[ActionId],
        point: &Point,
        budget: &Budget,
    ) -> Outcome<Candidate> {
        let (dimensions, actions) = (self.effects.anchors.len(), self.space.graph.actions);
        let (mut takes, mut work) = (Vec::new(), 100);
        for (column, value) in &point.numerators {
            match column.checked_sub(dimensions) {
                Some(action) => takes.push((action, value.clone())),
                None => {
                    self.sum.add(value, &self.effects.columns[*column]);
                    work += (5 + self.effects.columns[*column].len()) * value.cost();
                }
            }
        }
        budget.spend(2 * work)?;
        let mut effects = self.sum.take();
        let is_named = |action: usize| named.binary_search(&ActionId::new(action)).is_ok();
        let losers = effects.iter().filter(|it| it.0 < actions && it.1.is_negative());
        takes
            .extend(losers.filter(|it| !is_named(it.0)).map(|(action, effect)| (*action, -effect)));
        let changing = effects.len();
        effects.append(&mut takes);
        reduce(&mut effects, &mut Int::default());
        let takes = gather(effects.split_off(changing));
        Ok(Candidate { effects, takes })
    }

    /// The actions whose effect has a sign that the scope forbids, each with the other sign.
    fn out_of_scope(&self, candidate: &Candidate) -> Vec<(ActionId, i64)> {
        let effects = candidate.effects.iter().take_while(|it| it.0 < self.space.graph.actions);
        let forbidden = |(action, effect): &(usize, Int)| {
            let action = ActionId::new(*action);
            match effect.is_negative() {
                true => (!self.scope.may_take(action)).then_some((action, 1)),
                false => (!self.scope.may_give(action)).then_some((action, -1)),
            }
        };
        effects.filter_map(forbidden).take(BATCH).collect()
    }

    /// The region that has one token at these states and none elsewhere, if there is one from which
    /// the `takers` can each take a token.
    pub(super) fn marking(
        &mut self,
        states: impl Iterator<Item = StateId>,
        takers: &[ActionId],
        budget: &Budget,
    ) -> Outcome<Option<Region>> {
        let anchors: Vec<_> = states.filter_map(|state| self.effects.anchored(state)).collect();
        let denominator = anchors.iter().fold(Int::ONE, |all, anchor| all.lcm(anchor.1));
        let values = anchors.iter().map(|(at, scale)| (*at, denominator.divided(scale)));
        let taken = takers.iter().map(|&action| (self.takes_column(action), denominator.clone()));
        let point = Point { numerators: gather(values.chain(taken).collect()), denominator };
        let candidate = self.candidate(takers, &point, budget)?;
        let is_negative = candidate.gives().iter().any(|it| it.1.is_negative());
        if is_negative || !self.out_of_scope(&candidate).is_empty() {
            return Ok(None);
        }
        let (swept, work) = self.sweeper.sweep(&candidate, &[]);
        budget.spend(work)?;
        let Swept::Region(tokens) = swept else { return Ok(None) };
        Ok(candidate.answer(&self.space.graph, self.scope.home, tokens).found())
    }

    /// An arc that has the step at a twin of the state. One slip can fail thousands of states in
    /// this way, and with that arc each is refused at once.
    pub(super) fn enabled_at_twin(&self, state: StateId, step: &Step) -> Option<Edge> {
        let graph = &self.space.graph;
        let mut edges = self.effects.twins(state).take(TWINS).flat_map(|twin| graph.leaving(twin));
        edges.find(|edge| step.is_within(&graph.steps[edge.step])).copied()
    }

    /// Keeps the rows of a refusal that hold whatever state is asked about.
    fn learn(&mut self, attempt: &Attempt, constraints: &[Constraint], multipliers: &Sparse) {
        let (named, lessons) = &mut self.lessons;
        if *named != attempt.named {
            (*named, *lessons) = (attempt.named.clone(), Vec::new());
        }
        for (row, constraint) in
            multipliers.iter().map(|it| (&attempt.rows[it.0], &constraints[it.0]))
        {
            if !matches!(row.premise, Some(Premise::Demanded(_) | Premise::Guards(..))) {
                lessons.retain(|lesson| lesson.1 != *constraint);
                lessons.push((row.clone(), constraint.clone()));
            }
        }
        lessons.drain(..lessons.len().saturating_sub(LESSONS));
    }

    /// The simplex leaves out the multipliers of the coordinates' own bounds. At an anchor, that
    /// bound is the premise that its state holds no fewer than no tokens.
    fn proof(
        &mut self,
        attempt: &Attempt,
        constraints: &[Constraint],
        multipliers: &Sparse,
    ) -> Proof {
        multipliers.iter().for_each(|(row, times)| self.sum.add(times, &constraints[*row].terms));
        let left = self.sum.take();
        let bounds = left.iter().filter_map(|(column, value)| {
            self.effects.anchors.get(*column)?.as_ref().map(|anchor| (anchor, -value))
        });
        let scale = bounds.clone().fold(Int::ONE, |all, ((_, scale), _)| all.lcm(scale));
        let mut premises: Vec<_> = bounds
            .map(|((state, own), times)| (times * scale.divided(own), Premise::Holds(*state)))
            .collect();
        let mut open = Vec::new();
        for (row, times) in multipliers.iter().map(|it| (&attempt.rows[it.0], &it.1 * &scale)) {
            open.extend(
                row.effects.iter().map(|&(it, count)| (it.index(), &times * &count.into())),
            );
            premises.extend(row.premise.map(|premise| (times, premise)));
        }
        Proof::Farkas(Farkas { premises, open: Some(gather(open)) })
    }
}

impl Solver for Emptiest<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        // A pinned number needs a search among integers, and ι among the unknowns.
        if demands.iter().any(|demand| matches!(demand, Demand::Pin(..))) {
            return Ok(Answer::Unknown);
        }
        let takers = demands.iter().flat_map(Demand::takers).map(|item| item.0);
        let mut named: Vec<ActionId> = takers.filter(|&it| self.scope.may_take(it)).collect();
        named.sort_unstable();
        named.dedup();
        let program = Program::new(self.space.costs.clone());
        let mut attempt = Attempt { demands, named, program, rows: Vec::new() };
        let (mut candidate, mut constraints, mut new) =
            (Candidate::default(), Vec::new(), Vec::new());
        for at in (0..demands.len()).filter(|&at| !demands[at].is_guard()) {
            new.push(self.premise_row(&attempt, Premise::Demanded(at), &candidate, budget)?);
        }
        let key =
            (demands.len() == 1).then(|| new.first().map(|row| row.1.terms.clone())).flatten();
        if let Some(proof) = key.as_ref().and_then(|key| self.refused.get(key)) {
            return Ok(Answer::Impossible(proof.clone()));
        }
        // Without σ(q) ≥ 0 from the start, sweeps would rule out one way to go negative at a time.
        for demand in demands {
            if let Demand::Block(state, ref step) = *demand {
                let premise = self
                    .enabled_at_twin(state, step)
                    .map_or(Premise::Holds(state), Premise::Enables);
                new.push(self.premise_row(&attempt, premise, &candidate, budget)?);
            }
        }
        new.extend(attempt.named.iter().map(|&action| self.sign_row(&attempt, action, 1)));
        if self.lessons.0 == attempt.named {
            new.extend(self.lessons.1.iter().cloned());
        }
        loop {
            for (row, constraint) in new.drain(..) {
                attempt.program.add(constraint.clone());
                attempt.rows.push(row);
                constraints.push(constraint);
            }
            let point = match attempt.program.solve(budget)? {
                Solution::Optimal(point) => point,
                Solution::Infeasible(multipliers) => {
                    let proof = self.proof(&attempt, &constraints, &multipliers);
                    self.learn(&attempt, &constraints, &multipliers);
                    self.refused.extend(key.map(|key| (key, proof.clone())));
                    return Ok(Answer::Impossible(proof));
                }
            };
            candidate = self.candidate(&attempt.named, &point, budget)?;
            for (action, sign) in self.out_of_scope(&candidate) {
                new.push(self.sign_row(&attempt, action, sign));
            }
            if !new.is_empty() {
                continue;
            }
            let (swept, work) = self.sweeper.sweep(&candidate, demands);
            budget.spend(work)?;
            match swept {
                Swept::Region(tokens) => {
                    return Ok(candidate.answer(&self.space.graph, self.scope.home, tokens));
                }
                Swept::Oversized => return Ok(Answer::Oversized),
                Swept::Broken(premises) => {
                    for premise in premises {
                        new.push(self.premise_row(&attempt, premise, &candidate, budget)?);
                    }
                }
            }
        }
    }
}
