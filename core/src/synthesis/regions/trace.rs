//! Follows a given place through a spec, to see whether it is a region.

use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{ArcId, Count, Semantics, Step};
use crate::synthesis::graph::Graph;

/// A place, without its tokens at each state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weights {
    pub initial: Count,
    pub takes: Step,
    pub gives: Step,
}

/// The first arc, breadth first, where a place goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Break {
    Starves { arc: ArcId, has: Count, needs: Count },
    Diverges { arc: ArcId, here: Count, elsewhere: Count },
}

/// σ, for a graph with one root.
pub fn trace(
    graph: &Graph,
    semantics: Semantics,
    place: &Weights,
    budget: &Budget,
) -> Outcome<Result<Vec<Count>, Break>> {
    budget.spend(3 * graph.edges.len() + graph.steps.len() + graph.states())?;
    let by_step = |weights: &Step| {
        let mut sums: Vec<Count> = vec![0; graph.steps.len()];
        for (action, weight) in weights.iter() {
            for &(step, count) in &graph.steps_with[action] {
                let sum = sums[step].saturating_add(weight.saturating_mul(count));
                sums[step] = if semantics == Semantics::Set { 1 } else { sum };
            }
        }
        sums
    };
    let (taken, given) = (by_step(&place.takes), by_step(&place.gives));
    let most = if semantics == Semantics::Set { 1 } else { Count::MAX };
    let mut tokens: Vec<Count> = vec![-1; graph.states()];
    tokens[graph.roots[0]] = place.initial;
    for edge in &graph.edges {
        let (arc, has, needs) = (edge.arc, tokens[edge.source], taken[edge.step]);
        if has < needs {
            return Ok(Err(Break::Starves { arc, has, needs }));
        }
        let here = (has - needs).saturating_add(given[edge.step]).min(most);
        match tokens[edge.target] {
            -1 if here > limits::COUNT => return Err(Stop::Count),
            -1 => tokens[edge.target] = here,
            elsewhere if elsewhere != here => {
                return Ok(Err(Break::Diverges { arc, here, elsewhere }));
            }
            _ => {}
        }
    }
    Ok(Ok(tokens))
}
