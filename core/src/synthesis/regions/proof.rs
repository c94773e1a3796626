//! Why no region meets some demands.

use std::collections::BTreeMap;

use num_rational::BigRational;

use super::demand::Demand;
use super::graph::{Edge, Graph};
use super::space::Space;
use super::states::Rank;
use crate::budget::{Budget, Outcome, Stop};
use crate::linear::{Accumulator, Int, Sparse};
use crate::model::{ArcId, Certificate, Condition, Number, Split, StateId};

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
    /// What the class or one case of a split asks for.
    Restricts(Condition),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proof {
    Farkas(Farkas),
    /// The arcs of an unsatisfiable core.
    Core(Vec<ArcId>),
    /// One for each case.
    Cases(Split, Vec<Proof>),
    /// No choice of takers that the ties allow has a region. It cannot be checked.
    Searched,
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

impl Proof {
    /// The same in the spec's own terms, for the one demand that was refused.
    pub fn certificate(
        &self,
        space: &Space,
        demand: &Demand,
        budget: &Budget,
    ) -> Outcome<Certificate> {
        match self {
            Proof::Core(arcs) => Ok(Certificate::Arcs(arcs.clone())),
            Proof::Searched => Err(Stop::Internal("a search was asked for a certificate".into())),
            Proof::Cases(split, proofs) => {
                let cases = proofs.iter().map(|it| it.certificate(space, demand, budget));
                Ok(Certificate::Cases(*split, cases.collect::<Outcome<_>>()?))
            }
            Proof::Farkas(farkas) => {
                let demands = std::slice::from_ref(demand);
                let (premises, scale) = farkas.completed(space, demands, budget)?;
                let terms = conditions(&space.graph, premises, demands, budget)?.into_iter();
                let share = |times: Int| BigRational::new(times.big(), scale.big());
                Ok(Certificate::Sum(terms.map(|(times, it)| (share(times), it)).collect()))
            }
        }
    }
}

impl Farkas {
    /// All premises, the arcs' equations too, and by how much their multipliers had to be scaled.
    fn completed(
        &self,
        space: &Space,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<(Vec<(Int, Premise)>, Int)> {
        let Some(terms) = &self.open else { return Ok((self.premises.clone(), Int::ONE)) };
        let mut sum = Accumulator::default();
        sum.add(&Int::ONE, terms);
        for (times, premise) in &self.premises {
            for (state, sign) in premise.states(demands) {
                let position = space.graph.position(state);
                budget.spend(200 + 30 * position.len())?;
                sum.add(&(times * &sign.into()), &position);
            }
        }
        let left = sum.take();
        if left.is_empty() {
            return Ok((self.premises.clone(), Int::ONE));
        }
        let (cycles, scale) = (space.echelon()?.express(&left, budget)?)
            .ok_or_else(|| Stop::Internal("a refusal does not follow from the arcs".into()))?;
        let scaled = self.premises.iter().map(|(times, premise)| (times * &scale, *premise));
        let closing = |(at, times): (usize, Int)| (times, Premise::Closes(space.closing()[at]));
        Ok((scaled.chain(cycles.into_iter().map(closing)).collect(), scale))
    }
}

/// A premise reads σ(q) off the tree, so it also rests on the equation of each arc on the way to q.
fn conditions(
    graph: &Graph,
    premises: Vec<(Int, Premise)>,
    demands: &[Demand],
    budget: &Budget,
) -> Outcome<Vec<(Int, Condition)>> {
    let (mut conditions, mut read) = (Vec::new(), BTreeMap::<Rank, Int>::new());
    for (times, premise) in premises {
        for (state, sign) in premise.states(demands) {
            read.entry(graph.ranking.rank(state)).or_default().add_product(&times, &sign.into());
        }
        let condition = match premise {
            // The check knows that no σ is negative.
            Premise::Holds(_) => continue,
            Premise::Enables(edge) => Condition::Enables(edge.arc),
            Premise::Closes(edge) => Condition::Joins(edge.arc),
            Premise::Demanded(_) => Condition::Solves,
            Premise::Restricts(condition) => condition,
            Premise::Guards(_, edge) => Condition::Guards(edge.arc),
        };
        conditions.push((times, condition));
    }
    // A state ranks after its parent, so all that is read below it has been added up by its turn.
    while let Some((rank, times)) = read.pop_last() {
        budget.spend(300)?;
        if let Some(edge) = graph.parent(graph.ranking.state(rank)).filter(|_| !times.is_zero()) {
            read.entry(graph.ranking.rank(edge.source)).or_default().add_product(&times, &Int::ONE);
            conditions.push((times, Condition::Joins(edge.arc)));
        }
    }
    Ok(conditions)
}

impl Premise {
    /// The states whose σ is in the condition, each with its sign.
    pub(super) fn states(self, demands: &[Demand]) -> Vec<(StateId, i64)> {
        use Demand::{Block, Exceed, Inhibit, Promote};
        match self {
            Premise::Holds(state)
            | Premise::Restricts(Condition::AtLeast(Number::Tokens(state), _)) => vec![(state, 1)],
            Premise::Restricts(Condition::AtMost(Number::Tokens(state), _)) => vec![(state, -1)],
            Premise::Restricts(_) => Vec::new(),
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
