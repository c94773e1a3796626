//! Follows a spec's runs on a net, as tests.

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
    ensure_table(spec.states.len(), net.places.len())?;
    let (sorted, starts) = spec.adjacency();
    let mut markings: Vec<Option<Vec<Count>>> = vec![None; spec.states.len()];
    markings[spec.initial] = Some(net.initial_marking());
    let (mut order, mut failures, mut done) = (vec![spec.initial], Vec::new(), 0);
    let cost = 200 + 2 * net.places.len() + 20 * net.transitions.len();
    while let Some(&state) = order.get(done) {
        let marking = markings[state].clone().unwrap_or_default();
        done += 1;
        for forbidden in spec.runs.forbidden_at(state) {
            budget.spend(cost)?;
            let fires = offence(net, &marking, forbidden);
            failures.extend(fires.map(|it| RunFailure::Offends(state, forbidden.clone(), it)));
        }
        for &arc in &sorted[starts[state]..starts[state.index() + 1]] {
            budget.spend(cost)?;
            let (step, target) = (spec.step_of(arc), spec.arcs[arc].target);
            let failure = (hindrance(net, &marking, step).map(|it| RunFailure::Hindered(arc, it)))
                .or_else(|| {
                    extension(net, &marking, step).map(|it| RunFailure::NotMaximal(arc, it))
                });
            let failure = match failure {
                Some(failure) => Some(failure),
                None => {
                    let mut next = marking.clone();
                    fire(net, &mut next, step.items())?;
                    order.extend(markings[target].is_none().then_some(target));
                    let known = markings[target].get_or_insert_with(|| next.clone());
                    let place = ids(next.len()).find(|&it: &PlaceId| next[it] != known[it]);
                    place.map(|place| RunFailure::Diverges {
                        arc,
                        place,
                        here: next[place],
                        elsewhere: known[place],
                    })
                }
            };
            failures.extend(failure.filter(|_| spec.open[state] || !spec.runs.is_stated(arc)));
        }
    }
    Ok(failures)
}
