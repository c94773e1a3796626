//! Follows a spec's runs on a net, as tests.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::firing::fire;
use super::judge::{Hindrance, extension, hindrance, offence};
use crate::budget::{Budget, Outcome, ensure_table};
use crate::model::{ActionId, ArcId, Count, Id, Net, PlaceId, Spec, StateId, Step, ids};

/// Where a net leaves a run, or an arc from an open state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RunFailure {
    Hindered(ArcId, Hindrance),
    /// The action would have to fire too.
    NotMaximal(ArcId, ActionId),
    /// The arc leads to a state where the place has other tokens by another path.
    Diverges {
        arc: ArcId,
        place: PlaceId,
        here: Count,
        elsewhere: Count,
    },
    /// The first step is forbidden at the state, and the second can fire.
    Offends(StateId, Step, Step),
}

/// Nothing is tried beyond a step that fails. `net` is numbered like the spec.
pub fn follow_runs(net: &Net, spec: &Spec, budget: &Budget) -> Outcome<Vec<RunFailure>> {
    walk(net, spec, |_, _| Ok(()), budget)
}

/// Also shows each state that it reaches, once. A marking is kept only while an arc has yet to lead there.
pub(super) fn walk(
    net: &Net,
    spec: &Spec,
    mut visit: impl FnMut(StateId, &[Count]) -> Outcome<()>,
    budget: &Budget,
) -> Outcome<Vec<RunFailure>> {
    let (sorted, starts) = spec.adjacency();
    let mut entries = vec![0u32; spec.states.len()];
    spec.arcs.iter().for_each(|arc| entries[arc.target] += 1);
    let mut awaited = FxHashMap::from_iter([(spec.initial, net.initial_marking())]);
    let mut queue = VecDeque::from([(spec.initial, net.initial_marking())]);
    let mut failures = Vec::new();
    let cost = 200 + 2 * net.places.len() + 20 * net.transitions.len();
    while let Some((state, marking)) = queue.pop_front() {
        visit(state, &marking)?;
        for forbidden in spec.runs.forbidden_at(state) {
            budget.spend(cost)?;
            let fires = offence(net, &marking, forbidden);
            failures.extend(fires.map(|it| RunFailure::Offends(state, forbidden.clone(), it)));
        }
        for &arc in &sorted[starts[state]..starts[state.index() + 1]] {
            let (step, target) = (spec.step_of(arc), spec.arcs[arc].target);
            let flows: usize =
                step.keys().map(|it| net.transitions[it].takes().items().len()).sum();
            budget.spend(cost + 20 * flows)?;
            let mut failure = (hindrance(net, &marking, step)
                .map(|it| RunFailure::Hindered(arc, it)))
            .or_else(|| extension(net, &marking, step).map(|it| RunFailure::NotMaximal(arc, it)));
            if failure.is_none() {
                let mut next = marking.clone();
                fire(net, &mut next, step.items())?;
                entries[target] -= 1;
                if let Some(known) = awaited.get(&target) {
                    failure = divergence(arc, &next, known);
                } else {
                    awaited.extend((entries[target] > 0).then(|| (target, next.clone())));
                    queue.push_back((target, next));
                    ensure_table(queue.len() + awaited.len(), net.places.len())?;
                }
                if entries[target] == 0 {
                    awaited.remove(&target);
                }
            }
            failures.extend(failure.filter(|_| spec.open[state] || !spec.runs.is_stated(arc)));
        }
    }
    Ok(failures)
}

fn divergence(arc: ArcId, here: &[Count], elsewhere: &[Count]) -> Option<RunFailure> {
    let place = ids(here.len()).find(|&it: &PlaceId| here[it] != elsewhere[it])?;
    Some(RunFailure::Diverges { arc, place, here: here[place], elsewhere: elsewhere[place] })
}
