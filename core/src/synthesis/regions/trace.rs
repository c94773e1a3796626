//! Follows a given place through a spec, to see whether it is a region.

use super::space::Space;
use super::sweep::{Candidate, Sweeper, Swept};
use super::tokens::Tokens;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::linear::{Int, Sparse, gather};
use crate::model::{Count, Id, Step};
use crate::synthesis::failure::PlaceFailure;

/// A place, without its tokens at each state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weights {
    pub initial: Count,
    pub takes: Step,
    pub gives: Step,
}

impl Weights {
    /// With the same effects.
    pub fn without_self_loops(&self) -> Self {
        let less = |side: &Step, other: &Step| {
            side.iter().map(|(it, n)| (it, n - other.get(it))).collect()
        };
        let (takes, gives) = (less(&self.takes, &self.gives), less(&self.gives, &self.takes));
        Self { initial: self.initial, takes, gives }
    }
}

/// For a graph with one root.
pub struct Tracer<'a> {
    space: &'a Space<'a>,
    sweeper: Sweeper<'a>,
}

impl<'a> Tracer<'a> {
    pub fn new(space: &'a Space) -> Self {
        Self { space, sweeper: Sweeper::new(&space.graph) }
    }

    /// σ, if the place is a region. Where tokens are counted, this needs no pass over the arcs.
    pub fn tokens(&mut self, place: &Weights, budget: &Budget) -> Outcome<Option<Tokens>> {
        if !self.space.counts_tokens() {
            return Ok(along_arcs(self.space, place, budget)?.ok());
        }
        let signed = |side: &Step, sign: i64| -> Sparse {
            side.iter().map(|(it, weight)| (it.index(), Int::from(sign * weight))).collect()
        };
        let root = vec![(self.space.graph.actions, place.initial.into())];
        let effects = gather([signed(&place.gives, 1), signed(&place.takes, -1), root].concat());
        if !self.space.unclosed(&effects, budget)?.is_empty() {
            return Ok(None);
        }
        let candidate = Candidate { effects, takes: signed(&place.takes, 1) };
        let (swept, work) = self.sweeper.sweep(&candidate, &[]);
        budget.spend(work)?;
        match swept {
            Swept::Region(tokens) => Ok(Some(tokens)),
            Swept::Oversized => Err(Stop::Count),
            Swept::Broken(_) => Ok(None),
        }
    }

    /// σ, or where the place goes wrong.
    pub fn trace(
        &mut self,
        place: &Weights,
        budget: &Budget,
    ) -> Outcome<Result<Tokens, PlaceFailure>> {
        match self.tokens(place, budget)? {
            Some(tokens) => Ok(Ok(tokens)),
            None => along_arcs(self.space, place, budget),
        }
    }
}

fn along_arcs(
    space: &Space,
    place: &Weights,
    budget: &Budget,
) -> Outcome<Result<Tokens, PlaceFailure>> {
    let (graph, is_set) = (&space.graph, !space.counts_tokens());
    budget.spend(3 * graph.edges.len() + graph.steps.len() + graph.states())?;
    let by_step = |weights: &Step| {
        let mut sums: Vec<Count> = vec![0; graph.steps.len()];
        for (action, weight) in weights.iter() {
            for &(step, count) in &graph.steps_with[action] {
                let sum = sums[step].saturating_add(weight.saturating_mul(count));
                sums[step] = if is_set { 1 } else { sum };
            }
        }
        sums
    };
    let (taken, given) = (by_step(&place.takes), by_step(&place.gives));
    let most = if is_set { 1 } else { Count::MAX };
    let mut tokens: Vec<Count> = vec![-1; graph.states()];
    tokens[graph.roots[0]] = place.initial;
    for edge in &graph.edges {
        let (arc, has, needs) = (edge.arc, tokens[edge.source], taken[edge.step]);
        if has < needs {
            return Ok(Err(PlaceFailure::Starves { arc, has, needs }));
        }
        let here = (has - needs).saturating_add(given[edge.step]).min(most);
        match tokens[edge.target] {
            -1 if here > limits::COUNT => return Err(Stop::Count),
            -1 => tokens[edge.target] = here,
            elsewhere if elsewhere != here => {
                return Ok(Err(PlaceFailure::Diverges { arc, here, elsewhere }));
            }
            _ => {}
        }
    }
    Ok(Ok(Tokens::of_states(&graph.ranking, &tokens)))
}
