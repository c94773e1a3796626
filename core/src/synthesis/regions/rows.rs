//! The unknowns of one membrane's cone, and its constraints over them.
//!
//! With P(q) counting the actions on the tree path to q, σ(q) = x₀ + P(q)·(ι − ω). So the unknowns
//! are x₀, ω of the takers and ι of the givers, in that order, however many states there are.

use std::sync::Arc;

use super::{Scope, Space, Unknown};
use crate::linear::{Constraint, Sparse};
use crate::model::{ActionId, ArcId, Id, StateId, Step};
use crate::synthesis::graph::{Graph, Value};

/// A constraint with the part of the spec that it comes from: the paths to some states, and an arc.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub constraint: Arc<Constraint>,
    pub states: [Option<StateId>; 2],
    pub arc: Option<ArcId>,
}

impl Row {
    pub fn bare(terms: Sparse<i64>, constant: i64) -> Self {
        Self { constraint: Arc::new(Constraint { terms, constant }), states: [None; 2], arc: None }
    }

    pub fn reversed(&self) -> Self {
        Self { constraint: Arc::new(self.constraint.reversed()), ..*self }
    }
}

pub(super) struct Rows<'a> {
    pub graph: &'a Graph<'a>,
    pub scope: Scope,
    /// Each must hold with equality.
    pub cycles: Vec<Row>,
}

/// The numbers of a point, sorted by what they stand for.
pub(super) struct Decoded<N> {
    pub roots: Vec<N>,
    pub takes: Vec<(ActionId, N)>,
    pub gives: Vec<(ActionId, N)>,
}

impl<N: Value> Decoded<N> {
    /// ι − ω, in which an action may come twice.
    pub fn effect(&self) -> Vec<(ActionId, N)> {
        let taken = self.takes.iter().map(|(action, weight)| (*action, -weight.clone()));
        self.gives.iter().cloned().chain(taken).collect()
    }
}

impl<'a> Rows<'a> {
    pub fn new(space: &'a Space, scope: &Scope) -> Self {
        let mut rows = Self { graph: &space.graph, scope: scope.clone(), cycles: Vec::new() };
        for cycle in &space.cycles {
            let terms = rows.terms(&cycle.terms, None);
            if !terms.is_empty() {
                let states = [Some(cycle.edge.source), Some(cycle.edge.target)];
                rows.cycles.push(Row { states, arc: Some(cycle.edge.arc), ..Row::bare(terms, 0) });
            }
        }
        rows
    }

    pub fn width(&self) -> usize {
        self.graph.roots.len() + self.scope.takers.len() + self.scope.givers.len()
    }

    /// `None` if the scope fixes the number at zero.
    pub fn column(&self, unknown: Unknown) -> Option<usize> {
        let Scope { takers, givers, .. } = &self.scope;
        match unknown {
            Unknown::Initial => Some(0),
            Unknown::Takes(action) => {
                Some(self.graph.roots.len() + takers.binary_search(&action).ok()?)
            }
            Unknown::Gives(action) => {
                Some(self.graph.roots.len() + takers.len() + givers.binary_search(&action).ok()?)
            }
        }
    }

    pub fn decode<N: Clone + From<i64>>(&self, values: &Sparse<N>) -> Decoded<N> {
        let (roots, takers) = (self.graph.roots.len(), self.scope.takers.len());
        let mut decoded =
            Decoded { roots: vec![0.into(); roots], takes: Vec::new(), gives: Vec::new() };
        for (column, value) in values.iter().cloned() {
            match column.checked_sub(roots) {
                None => decoded.roots[column] = value,
                Some(at) if at < takers => decoded.takes.push((self.scope.takers[at], value)),
                Some(at) => decoded.gives.push((self.scope.givers[at - takers], value)),
            }
        }
        decoded
    }

    /// σ(state) − ω(step) + constant ≥ 0.
    pub fn holds(&self, state: StateId, step: Option<&Step>, constant: i64) -> Row {
        let terms = self.terms(&self.graph.position(&[(state, 1)], None), step);
        Row { states: [Some(state), None], ..Row::bare(terms, constant) }
    }

    /// The unknown in the column past the last is at least Σ σ(q). `None` if the sum is too large.
    pub fn bounds_tokens(&self) -> Option<Row> {
        let graph = self.graph;
        graph.reach.checked_mul(2 * graph.states() as i64)?;
        let (mut below, mut sums) = (vec![1; graph.states()], vec![0; graph.actions]);
        for edge in graph.tree.iter().rev() {
            below[edge.source] += below[edge.target];
            graph.steps[edge.step]
                .iter()
                .for_each(|(action, count)| sums[action] -= count * below[edge.target]);
        }
        sums.extend(graph.roots.iter().map(|&root| -below[root]));
        let mut terms = self.terms(&sums.into_iter().enumerate().collect(), None);
        terms.push((self.width(), 1));
        Some(Row::bare(terms, 0))
    }

    /// σ(high) − σ(low) ≥ 1.
    pub fn exceeds(&self, high: StateId, low: StateId) -> Row {
        let terms = self.terms(&self.graph.position(&[(high, 1), (low, -1)], None), None);
        Row { states: [Some(high), Some(low)], ..Row::bare(terms, -1) }
    }

    /// position·(ι − ω) − ω(taken), sorted by column.
    pub fn terms(&self, position: &Sparse<i64>, taken: Option<&Step>) -> Sparse<i64> {
        let mut dense = vec![0; self.width()];
        let mut add = |column: Option<usize>, value| {
            column.into_iter().for_each(|column| dense[column] += value)
        };
        for &(column, value) in position {
            if column >= self.graph.actions {
                add(Some(column - self.graph.actions), value);
            } else {
                add(self.column(Unknown::Gives(ActionId::new(column))), value);
                add(self.column(Unknown::Takes(ActionId::new(column))), -value);
            }
        }
        taken
            .into_iter()
            .flat_map(Step::iter)
            .for_each(|(action, count)| add(self.column(Unknown::Takes(action)), -count));
        dense.into_iter().enumerate().filter(|term| term.1 != 0).collect()
    }
}
