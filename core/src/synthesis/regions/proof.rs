//! Why no region meets some demands.

use super::demand::Demand;
use super::graph::Edge;
use super::space::Space;
use crate::budget::{Budget, Outcome, Stop};
use crate::linear::{Accumulator, Int, Sparse};
use crate::model::{ArcId, StateId};

/// One linear condition on a region. σ(q) stands for x₀ + P(q)·(ι − ω) along the spanning tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    /// σ(q) ≥ 0.
    Holds(StateId),
    /// σ(source) − ω(step) ≥ 0.
    Enables(Edge),
    /// σ(source) + ι(step) − ω(step) − σ(target) = 0. Its multiplier may be negative.
    Closes(Edge),
    /// The demand at this position, with its strict inequality as a difference of at least one.
    Demanded(usize),
    /// The guard that the demand at this position asks for lets this arc through.
    Guards(usize, Edge),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proof {
    Farkas(Farkas),
    /// The arcs of an unsatisfiable core.
    Core(Vec<ArcId>),
}

/// Multiples of premises whose sum has a negative constant, and no positive coefficient for a number
/// that the scope allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Farkas {
    pub(super) premises: Vec<(Int, Premise)>,
    /// In the space of effects the arcs' equations are built in, so a sum found there lacks them.
    /// They are worked out on request, from the premises and these further terms in ι − ω.
    pub(super) open: Option<Sparse>,
}

impl Farkas {
    /// All premises, the arcs' equations too.
    pub fn premises(
        &self,
        space: &Space,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<Vec<(Int, Premise)>> {
        let Some(terms) = &self.open else { return Ok(self.premises.clone()) };
        let mut sum = Accumulator::default();
        sum.add(&Int::ONE, terms);
        for (times, premise) in &self.premises {
            for (state, sign) in premise.states(demands) {
                let position = space.graph.position(state);
                budget.spend(200 + 30 * position.len())?;
                sum.add(&(times * &sign.into()), &position);
            }
        }
        let (cycles, scale) = (space.echelon()?.express(&sum.take(), budget)?)
            .ok_or_else(|| Stop::Internal("a refusal does not follow from the arcs".into()))?;
        let scaled = self.premises.iter().map(|(times, premise)| (times * &scale, *premise));
        let closing = |(at, times): (usize, Int)| (times, Premise::Closes(space.closing()[at]));
        Ok(scaled.chain(cycles.into_iter().map(closing)).collect())
    }
}

impl Premise {
    /// The states whose σ is in the condition, each with its sign.
    pub(super) fn states(self, demands: &[Demand]) -> Vec<(StateId, i64)> {
        use Demand::{Block, Exceed, Inhibit, Promote};
        match self {
            Premise::Holds(state) => vec![(state, 1)],
            Premise::Enables(edge) => vec![(edge.source, 1)],
            Premise::Closes(edge) => vec![(edge.source, 1), (edge.target, -1)],
            Premise::Demanded(at) => match demands[at] {
                Block(state, _) => vec![(state, -1)],
                Exceed(high, low) => vec![(high, 1), (low, -1)],
                _ => Vec::new(),
            },
            Premise::Guards(at, edge) => match demands[at] {
                Promote(state, _) => vec![(edge.source, 1), (state, -1)],
                Inhibit(state, _) => vec![(state, 1), (edge.source, -1)],
                _ => Vec::new(),
            },
        }
    }
}

impl Proof {
    /// Arcs that are enough to rule the demands out. Some may repeat.
    pub fn arcs(&self, space: &Space, demands: &[Demand], budget: &Budget) -> Outcome<Vec<ArcId>> {
        let premises = match self {
            Proof::Core(arcs) => return Ok(arcs.clone()),
            Proof::Farkas(farkas) => farkas.premises(space, demands, budget)?,
        };
        let mut arcs = Vec::new();
        for (_, premise) in premises {
            let states = premise.states(demands).into_iter();
            arcs.extend(states.flat_map(|it| space.graph.path_back(it.0)).map(|edge| edge.arc));
            if let Premise::Enables(edge) | Premise::Closes(edge) | Premise::Guards(_, edge) =
                premise
            {
                arcs.push(edge.arc);
            }
        }
        Ok(arcs)
    }
}
