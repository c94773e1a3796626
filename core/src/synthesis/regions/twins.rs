//! The states that all regions of one cone mark alike, found for every state at once.
//!
//! Enough initial tokens make any effect ι − ω a region, so separation depends on effects alone.
//! They obey the cycle equations, and a neighbour's effect is not negative. That cone spans the null
//! space of the equations over the actions whose effect can be non-zero at all.

use super::cone::Node;
use super::rows::{Row, Rows};
use super::{Space, Unknown};
use crate::budget::{Budget, Outcome};
use crate::linear::Echelon;
use crate::model::{ActionId, Id, StateId};
use crate::synthesis::cycles::potential;
use crate::synthesis::partition::Partition;

pub(super) fn twins(space: &Space, rows: &Rows, budget: &Budget) -> Outcome<Vec<StateId>> {
    let graph = &space.graph;
    let live = effective_actions(rows, budget)?;
    let mut echelon = Echelon::default();
    for cycle in &space.cycles {
        let terms: Vec<_> = cycle.terms.iter().copied().filter(|term| live[term.0]).collect();
        echelon.add(&terms, budget)?;
    }
    let mut alike = Partition::whole(graph.states());
    for effect in (0..graph.actions)
        .filter(|&column| live[column])
        .filter_map(|column| echelon.null_vector(column))
    {
        budget.spend(3 * graph.states() + graph.steps.len() + 10 * alike.size())?;
        match graph.narrowed(&effect) {
            Some(effect) => alike.refine(&potential(graph, effect).1),
            None => alike.refine(&potential(graph, effect).1),
        };
    }
    Ok(alike.labels(graph.states()))
}

/// The takers, and each other giver that gives to some region.
fn effective_actions(rows: &Rows, budget: &Budget) -> Outcome<Vec<bool>> {
    let mut live = vec![false; rows.graph.actions];
    rows.scope.takers.iter().for_each(|&action| live[action] = true);
    loop {
        let doubtful = rows.scope.givers.iter().filter(|action| !live[action.index()]);
        let sum = doubtful
            .filter_map(|&action: &ActionId| Some((rows.column(Unknown::Gives(action))?, 1)))
            .collect();
        let mut node = Node::new(rows.width(), &rows.cycles);
        node.add([Row::bare(sum, -1)]);
        let Ok(point) = node.solve(rows, budget)? else { return Ok(live) };
        rows.decode(&point.numerators).gives.iter().for_each(|(action, _)| live[*action] = true);
    }
}
