//! The paper's own method: the generating rays that are compatible with the membranes.
//!
//! The regions of one membrane are a face of the paper's cone, so its rays are rays of the whole,
//! and every compatible ray is on such a face.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashSet;

use super::rows::Rows;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::linear::{Sparse, generating_rays};
use crate::model::{ActionId, Id, MembraneId, Spec, Step};
use crate::synthesis::setting::Setting;

/// A region in its smallest integers, which may be of any size.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ray {
    pub home: MembraneId,
    pub takes: Vec<(ActionId, BigInt)>,
    pub gives: Vec<(ActionId, BigInt)>,
    pub tokens: Vec<BigInt>,
}

/// The spec must have multiset semantics.
pub fn compatible_rays(spec: &Spec, budget: &Budget) -> Outcome<Vec<Ray>> {
    budget.enter("finding rays");
    let setting = Setting::new(spec, budget)?;
    let graph = setting.graph();
    let mut found = BTreeSet::new();
    ensure_table(graph.states(), 2 * graph.actions)?;
    let mut paths = vec![Step::default(); graph.states()];
    for edge in &graph.tree {
        paths[edge.target] =
            paths[edge.source].iter().chain(graph.steps[edge.step].iter()).collect();
    }
    let mut done = FxHashSet::default();
    for home in spec.membranes.ids() {
        budget.spend(20 * graph.actions)?;
        let scope = setting.scope(home);
        if !done.insert((scope.takers.clone(), scope.givers.clone())) {
            continue;
        }
        let rows = Rows::new(&setting.space, &scope);
        let equations: Vec<Sparse<i64>> =
            rows.cycles.iter().map(|row| row.constraint.terms.clone()).collect();
        let mut inequalities = Vec::new();
        let mut seen = BTreeSet::new();
        for &state in &graph.order {
            let steps = graph.leaving(state).iter().map(|edge| Some(&graph.steps[edge.step]));
            for step in steps.chain([None]) {
                budget.spend(200 + 20 * rows.width())?;
                let position = paths[state]
                    .iter()
                    .map(|(action, count)| (action.index(), count))
                    .chain([(graph.actions, 1)]);
                let terms = rows.terms(&position.collect(), step);
                if seen.insert(terms.clone()) {
                    inequalities.push(terms);
                }
            }
        }
        for values in generating_rays(rows.width(), &equations, &inequalities, budget)? {
            budget.spend(200 * (graph.states() + graph.steps.len() + spec.membranes.count()))?;
            ensure_table(found.len(), 4 * graph.states())?;
            let point = rows.decode(
                &values.into_iter().enumerate().filter(|entry| !entry.1.is_zero()).collect(),
            );
            let (tokens, _) = graph.propagate(&point.roots, &graph.weigh_steps(&point.effect()));
            let givers: Vec<MembraneId> =
                point.gives.iter().map(|entry| spec.home(entry.0)).collect();
            let home = if point.takes.is_empty() {
                spec.membranes.highest_near(&givers).unwrap_or(home)
            } else {
                home
            };
            found.insert(Ray { home, takes: point.takes, gives: point.gives, tokens });
        }
    }
    Ok(found.into_iter().collect())
}
