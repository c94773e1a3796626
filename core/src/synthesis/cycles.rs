//! The equations that arcs outside the spanning tree put on ι − ω.

use super::graph::{Edge, Graph, Value};
use crate::budget::{Budget, Outcome};
use crate::linear::{Echelon, Sparse};
use crate::model::{ActionId, Id};

/// `terms · (ι − ω) = 0`, in the columns of [`Graph::position`].
pub struct Cycle {
    pub edge: Edge,
    pub terms: Sparse<i64>,
}

/// Equations that imply all the others.
///
/// For each action in turn, one sweep tests a solution of the equations so far against every arc.
/// Either it holds, or the first arc that it breaks is a new equation. So there is one sweep an
/// action, and no arc's vector is built unless it is needed.
pub fn cycles(graph: &Graph, budget: &Budget) -> Outcome<Vec<Cycle>> {
    let cycle = |edge: &Edge| Cycle {
        edge: *edge,
        terms: graph
            .position(&[(edge.source, 1), (edge.target, -1)], Some(&graph.steps[edge.step])),
    };
    const FEW: usize = 8;
    if graph.roots.len() > 1 || graph.edges.len() - graph.tree.len() <= FEW {
        let closes =
            |edge: &&Edge| graph.parent(edge.target).is_none_or(|parent| parent.arc != edge.arc);
        return Ok(graph
            .edges
            .iter()
            .filter(closes)
            .map(cycle)
            .filter(|it| !it.terms.is_empty())
            .collect());
    }
    let (mut echelon, mut found) = (Echelon::default(), Vec::new());
    for column in 0..graph.actions {
        let Some(effect) = echelon.null_vector(column) else { continue };
        let broken = match graph.narrowed(&effect) {
            Some(effect) => first_broken(graph, effect),
            None => first_broken(graph, effect),
        };
        budget.spend(
            2 * (graph.states() + graph.steps.len() + broken.unwrap_or(graph.edges.len())),
        )?;
        if let Some(at) = broken {
            let new = cycle(&graph.edges[at]);
            echelon.add(&new.terms, budget)?;
            found.push(new);
        }
    }
    Ok(found)
}

/// For an effect by action: the effect of each step, and σ if it starts at zero.
pub fn potential<N: Value>(graph: &Graph, effect: Sparse<N>) -> (Vec<N>, Vec<N>) {
    let effect: Vec<_> =
        effect.into_iter().map(|(column, value)| (ActionId::new(column), value)).collect();
    let by_step = graph.weigh_steps(&effect);
    let (values, _) = graph.propagate(&[], &by_step);
    (by_step, values)
}

fn first_broken<N: Value>(graph: &Graph, effect: Sparse<N>) -> Option<usize> {
    let (by_step, values) = potential(graph, effect);
    graph.edges.iter().position(|edge| {
        values[edge.source].clone() + by_step[edge.step].clone() != values[edge.target]
    })
}
