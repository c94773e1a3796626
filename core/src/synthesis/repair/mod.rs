//! Changes that bring an unrealisable spec closer to a realisable one.
//!
//! Every candidate is decided before it is offered. It must remove the failure that it is for and
//! leave fewer failures in all.

mod arcs;
mod candidates;
mod enabled;
mod split;
mod structure;

pub use candidates::{Change, Repair};

use super::decide::Decision;
use super::explain::explain;
use super::regions::setting::Setting;
use crate::budget::{Budget, Outcome, optional};
use crate::model::Spec;
use candidates::Candidates;

/// The work for one family of candidates: this much, or else enough to decide the spec a few times.
const FAMILY_WORK: u64 = 150_000_000;
const WORK_PER_ARC: u64 = 10_000;

/// The best repair of each kind for one of the decision's failures, the least invasive first.
pub fn repairs(
    spec: &Spec,
    decision: &Decision,
    index: usize,
    budget: &Budget,
) -> Outcome<Vec<Repair>> {
    budget.enter("trying repairs");
    let setting = Setting::new(spec, budget)?;
    let failure = &decision.failures[index];
    let explanation = match &failure.explanation {
        Some(known) => known.clone(),
        None => {
            optional(explain(&setting, failure, &budget.part(FAMILY_WORK)))?.unwrap_or_default()
        }
    };
    let mut candidates = Candidates {
        setting: &setting,
        decision,
        failure,
        arcs: explanation.arcs,
        found: Vec::new(),
        budget: budget.clone(),
    };
    let families: [fn(&mut Candidates) -> Outcome<()>; 10] = [
        structure::allow_guards,
        structure::switch_mode,
        structure::nest,
        structure::move_action,
        structure::rediscover,
        arcs::add_steps,
        arcs::merge,
        arcs::retarget,
        arcs::drop,
        split::split,
    ];
    for family in families {
        candidates.budget = budget.part(FAMILY_WORK.max(WORK_PER_ARC * spec.arcs.len() as u64));
        optional(family(&mut candidates))?;
    }
    let mut found = candidates.found;
    found.sort_by_key(|repair| repair.weight);
    found.iter_mut().for_each(|repair| repair.draft.name_states(spec.states.len()));
    Ok(found)
}
