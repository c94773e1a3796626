//! The region with the smallest weights, by linear programming on x₀, ι and ω with rows added lazily.

use std::sync::Arc;

use super::demand::Demand;
use super::proof::{Farkas, Premise, Proof};
use super::region::Scope;
use super::rows::Rows;
use super::solver::{Answer, Solver};
use super::space::Space;
use super::sweep::{Candidate, Sweeper, Swept};
use super::tokens::Tokens;
use crate::budget::{Budget, Outcome};
use crate::linear::{Constraint, Int, Point, Program, Solution, reduce};

/// The most branch-and-bound nodes spent on making one region's numbers small.
const NODES: usize = 24;
/// The most arcs' equations that one round adds.
const BATCH: usize = 8;

pub(super) struct Lightest<'a> {
    space: &'a Space<'a>,
    pub(super) rows: Rows<'a>,
    sweeper: Sweeper<'a>,
    /// The last satisfiable demands, solved.
    warm: Option<(Vec<Demand>, Node)>,
}

/// A program, and for each of its rows the premise and whether it is reversed. A branch's bound
/// has no premise.
#[derive(Clone)]
pub(super) struct Node {
    pub program: Program,
    origins: Vec<Option<(Premise, bool)>>,
}

impl Node {
    pub(super) fn proof(&self, multipliers: Vec<(usize, Int)>) -> Proof {
        let signed = |(row, times): (usize, Int)| {
            let (premise, is_reversed) = self.origins[row]?;
            Some((if is_reversed { -&times } else { times }, premise))
        };
        Proof::Farkas(Farkas {
            premises: multipliers.into_iter().filter_map(signed).collect(),
            open: None,
        })
    }
}

/// An optimum that holds on the whole graph, with σ of its numerators if that is within the limit.
pub(super) struct Optimum {
    pub point: Point,
    pub tokens: Option<Tokens>,
}

fn weight(point: &Point) -> Int {
    point.numerators.iter().fold(Int::ZERO, |sum, entry| &sum + &entry.1)
}

impl<'a> Lightest<'a> {
    pub(super) fn new(space: &'a Space, scope: &Scope) -> Self {
        let rows = Rows { graph: &space.graph, scope: scope.clone() };
        Self { space, rows, sweeper: Sweeper::new(&space.graph), warm: None }
    }

    pub(super) fn add(
        &self,
        node: &mut Node,
        (premise, is_reversed): (Premise, bool),
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<()> {
        let constraint = self.rows.constraint(premise, demands);
        budget.spend(400 + 60 * constraint.terms.len())?;
        node.program.add(if is_reversed { constraint.reversed() } else { constraint });
        node.origins.push(Some((premise, is_reversed)));
        Ok(())
    }

    /// The program of the demands, from the last one that they extend.
    pub(super) fn start(&self, demands: &[Demand], budget: &Budget) -> Outcome<Node> {
        let (known, mut node) = match &self.warm {
            Some((prefix, node)) if demands.starts_with(prefix) => (prefix.len(), node.clone()),
            _ => (0, Node { program: Program::new(Arc::default()), origins: Vec::new() }),
        };
        budget.spend(500 + node.program.size())?;
        for (at, demand) in demands.iter().enumerate().skip(known) {
            let demanded = Premise::Demanded(at);
            let rows = match *demand {
                // Without σ(q) ≥ 0, sweeps would rule out one way to go negative at a time.
                Demand::Block(state, _) => vec![(demanded, false), (Premise::Holds(state), false)],
                Demand::Pin(..) => vec![(demanded, false), (demanded, true)],
                // One row for each occurrence of the action: sweeps add those that matter.
                Demand::Promote(..) | Demand::Inhibit(..) => Vec::new(),
                Demand::Exceed(..) | Demand::Consume(_) => vec![(demanded, false)],
            };
            rows.into_iter().try_for_each(|row| self.add(&mut node, row, demands, budget))?;
        }
        Ok(node)
    }

    /// The optimum on the whole graph, or the multipliers that rule one out.
    pub(super) fn converge(
        &mut self,
        node: &mut Node,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<Result<Optimum, Vec<(usize, Int)>>> {
        loop {
            let point = match node.program.solve(budget)? {
                Solution::Optimal(point) => point,
                Solution::Infeasible(multipliers) => return Ok(Err(multipliers)),
            };
            let candidate = self.rows.candidate(&point.numerators);
            let unclosed = self.space.unclosed(&candidate.effects, budget)?.into_iter().take(BATCH);
            let mut cuts: Vec<_> = unclosed
                .map(|(at, gap)| (Premise::Closes(self.space.closing()[at]), gap.is_positive()))
                .collect();
            if cuts.is_empty() {
                match self.sweep(&candidate, demands, budget)? {
                    Swept::Region(it) => return Ok(Ok(Optimum { point, tokens: Some(it) })),
                    Swept::Oversized => return Ok(Ok(Optimum { point, tokens: None })),
                    Swept::Broken(premises) => cuts.extend(premises.iter().map(|&it| (it, false))),
                }
            }
            cuts.into_iter().try_for_each(|cut| self.add(node, cut, demands, budget))?;
        }
    }

    /// The proof that there is no region, starting from premises that may be enough for it.
    pub(super) fn refute(
        &mut self,
        demands: &[Demand],
        premises: impl Iterator<Item = Premise>,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let mut node = Node { program: Program::new(Arc::default()), origins: Vec::new() };
        for premise in (0..demands.len()).map(Premise::Demanded).chain(premises) {
            self.add(&mut node, (premise, false), demands, budget)?;
        }
        let refusal = self.converge(&mut node, demands, budget)?.err();
        Ok(refusal.map_or(Answer::Unknown, |it| Answer::Impossible(node.proof(it))))
    }

    fn sweep(
        &mut self,
        candidate: &Candidate,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<Swept> {
        let (swept, work) = self.sweeper.sweep(candidate, demands);
        budget.spend(500 + work).map(|()| swept)
    }

    /// Demands are strict inequalities on a cone, so any positive multiple of a solution is one too.
    pub(super) fn scaled_to_integers(
        &mut self,
        mut point: Point,
        budget: &Budget,
    ) -> Outcome<Optimum> {
        reduce(&mut point.numerators, &mut Int::default());
        let tokens = match self.sweep(&self.rows.candidate(&point.numerators), &[], budget)? {
            Swept::Region(tokens) => Some(tokens),
            _ => None,
        };
        Ok(Optimum { point, tokens })
    }

    /// Looks for an integer point that is lighter than `best`, depth first and within [`NODES`].
    fn branch(
        &mut self,
        root: &Node,
        relaxed: &Point,
        demands: &[Demand],
        best: &mut Option<Optimum>,
        budget: &Budget,
    ) -> Outcome<()> {
        let is_hopeless = |point: &Point, best: &Option<Optimum>| {
            let least = -&(-&weight(point)).divided(&point.denominator);
            best.as_ref().is_some_and(|best| least >= weight(&best.point))
        };
        let mut stack =
            if is_hopeless(relaxed, best) { Vec::new() } else { children(root, relaxed) };
        for _ in 0..NODES {
            let Some(mut node) = stack.pop() else { break };
            budget.spend(node.program.size())?;
            let Ok(optimum) = self.converge(&mut node, demands, budget)? else { continue };
            if is_hopeless(&optimum.point, best) {
                continue;
            }
            if optimum.point.denominator.is_one() {
                *best = Some(optimum);
            } else {
                stack.extend(children(&node, &optimum.point));
            }
        }
        Ok(())
    }
}

/// The two halves of a node on its first fractional unknown, the upper one last.
fn children(node: &Node, point: &Point) -> Vec<Node> {
    let floor = |value: &Int| value.divided(&point.denominator);
    let fractional = point.numerators.iter().find(|it| &floor(&it.1) * &point.denominator != it.1);
    let Some((column, value)) = fractional else { return Vec::new() };
    let child = |sign: i64, constant| {
        let mut child = node.clone();
        child.program.add(Constraint { terms: vec![(*column, sign.into())], constant });
        child.origins.push(None);
        child
    };
    vec![child(-1, floor(value)), child(1, -&(floor(value) + Int::ONE))]
}

impl Solver for Lightest<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        let mut node = self.start(demands, budget)?;
        let relaxed = match self.converge(&mut node, demands, budget)? {
            Ok(optimum) => optimum,
            Err(multipliers) => return Ok(Answer::Impossible(node.proof(multipliers))),
        };
        let best = if relaxed.point.denominator.is_one() {
            Some(relaxed)
        } else {
            let mut best = match demands.iter().any(|demand| matches!(demand, Demand::Pin(..))) {
                true => None,
                false => Some(self.scaled_to_integers(relaxed.point.clone(), budget)?),
            };
            self.branch(&node, &relaxed.point, demands, &mut best, budget)?;
            best
        };
        self.warm = Some((demands.to_vec(), node));
        Ok(match best {
            None => Answer::Unknown,
            Some(Optimum { tokens: None, .. }) => Answer::Oversized,
            Some(Optimum { point, tokens: Some(tokens) }) => {
                let Rows { graph, scope } = &self.rows;
                self.rows.candidate(&point.numerators).answer(graph, scope.home, tokens)
            }
        })
    }
}
