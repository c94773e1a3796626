//! The paper's own method: the generating rays that are compatible with the membranes.
//!
//! The regions of one membrane are a face of the paper's cone, so its rays are rays of the whole,
//! and every compatible ray is on such a face.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::rows::Rows;
use super::setting::Setting;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::linear::{Int, Sparse, entry, gather, generating_rays};
use crate::model::{ActionId, Id, MembraneId, Spec, Step};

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
        let rows = Rows { graph, scope };
        let (cycles, nothing) = (setting.space.equations()?, Step::default());
        let equations: Vec<Sparse> = cycles.iter().map(|it| rows.terms(it, &nothing)).collect();
        let mut inequalities = Vec::new();
        let mut seen = BTreeSet::new();
        for &state in &graph.order {
            let steps = graph.leaving(state).iter().map(|edge| &graph.steps[edge.step]);
            for step in steps.chain([&nothing]) {
                budget.spend(200 + 20 * rows.width())?;
                let position = paths[state]
                    .iter()
                    .map(|(action, count)| (action.index(), count.into()))
                    .chain([(graph.actions, Int::ONE)]);
                let terms = rows.terms(&position.collect(), step);
                if seen.insert(terms.clone()) {
                    inequalities.push(terms);
                }
            }
        }
        for values in generating_rays(rows.width(), &equations, &inequalities, budget)? {
            budget.spend(200 * (graph.states() + graph.steps.len() + spec.membranes.count()))?;
            ensure_table(found.len(), 4 * graph.states())?;
            let place =
                rows.candidate(&gather(values.into_iter().map(Int::from).enumerate().collect()));
            let [takes, gives] = [&place.takes, &place.gives()].map(|side| {
                let weights = side.iter().take_while(|it| it.0 < graph.actions);
                weights.map(|(action, it)| (ActionId::new(*action), it.big())).collect::<Vec<_>>()
            });
            let givers: Vec<MembraneId> = gives.iter().map(|entry| spec.home(entry.0)).collect();
            let home = match takes.is_empty() {
                true => spec.membranes.highest_near(&givers).unwrap_or(home),
                false => home,
            };
            found.insert(Ray { home, takes, gives, tokens: tokens(graph, &place.effects) });
        }
    }
    Ok(found.into_iter().collect())
}

/// σ by state.
fn tokens(graph: &Graph, effects: &Sparse) -> Vec<BigInt> {
    let effect = |column: usize| entry(effects, column).unwrap_or(&Int::ZERO);
    let mut tokens = vec![effect(graph.actions).clone(); graph.states()];
    for edge in &graph.tree {
        let mut sum = tokens[edge.source].clone();
        let step = graph.steps[edge.step].iter();
        step.for_each(|(action, count)| sum.add_product(effect(action.index()), &count.into()));
        tokens[edge.target] = sum;
    }
    tokens.iter().map(Int::big).collect()
}
