//! Changes that bring an unrealisable spec closer to a realisable one.
//!
//! Every candidate is decided before it is offered. It must remove the failure that it is for and
//! leave fewer failures in all.

mod arcs;
mod candidates;
mod class;
mod enabled;
mod runs;
mod split;
mod structure;

pub use candidates::{Change, Repair};

use super::decide::{Decision, decide, failures};
use super::explain::explain;
use super::failure::Implied;
use super::regions::setting::Setting;
use crate::budget::{Budget, Outcome, Stop, optional};
use crate::model::{Draft, Mode, Point, Run, Spec, Step};
use candidates::Candidates;
use enabled::Oracle;

/// The work for one family of candidates: this much, or else enough to decide the spec a few times.
const FAMILY_WORK: u64 = 150_000_000;
const WORK_PER_ARC: u64 = 10_000;

type Family = fn(&mut Candidates) -> Outcome<()>;

/// The best repair of each kind for one of the decision's failures, the least invasive first.
pub fn repairs(
    spec: &Spec,
    decision: &Decision,
    index: usize,
    budget: &Budget,
) -> Outcome<Vec<Repair>> {
    let families = [
        class::weaken,
        structure::allow_guards,
        structure::switch_mode,
        structure::nest,
        structure::move_action,
        structure::rediscover,
        runs::yield_to_step,
        runs::drop_name,
        runs::ask_for_language,
        arcs::add_steps,
        arcs::merge,
        arcs::retarget,
        arcs::drop,
        split::split,
    ];
    best_of(&families, spec, decision, index, budget)
}

/// First the implied step as a new run, and then the changes after which it can be blocked.
pub fn answers(
    spec: &Spec,
    decision: &Decision,
    index: usize,
    budget: &Budget,
) -> Outcome<Vec<Repair>> {
    let Implied { state, step, .. } = &decision.implied[index];
    let mut found = Vec::from_iter(
        optional(accepted(spec, decision, index, &budget.part(FAMILY_WORK)))?.flatten(),
    );
    // Whatever repairs the spec that forbids the step lets a tight result block it.
    let (mut strict, mut points) = (spec.clone(), spec.way_to(*state));
    let start = if let Some(&Point::Name(first)) = points.first() { first } else { spec.initial };
    points.push(Point::Forbid(step.clone()));
    strict.runs.list.push(Run { start, points });
    strict.runs.forbidden.push((*state, step.clone()));
    strict.runs.forbidden.sort_unstable();
    let refusal = decide(&strict, &decision.hints, budget)?;
    if !refusal.failures.is_empty() {
        let families = [structure::allow_guards, class::weaken, split::split];
        found.extend(
            optional(best_of(&families, &strict, &refusal, 0, budget))?.unwrap_or_default(),
        );
    }
    found.iter_mut().for_each(|repair| repair.draft.spec.runs.list.truncate(spec.runs.list.len()));
    Ok(found)
}

/// The least step of the mode that holds the implied one, as a run that leaves the spec realisable.
fn accepted(
    spec: &Spec,
    decision: &Decision,
    index: usize,
    budget: &Budget,
) -> Outcome<Option<Repair>> {
    let Implied { state, step, .. } = &decision.implied[index];
    let mut steps = vec![step.clone()];
    if matches!(spec.mode, Mode::Max | Mode::Lmax) {
        let enabled = optional(Oracle::new(&Setting::new(spec, budget)?).steps(*state, budget))?;
        steps.extend(enabled.into_iter().flatten().filter(|it| step.is_within(it) && it != step));
        steps.sort_by_key(Step::size);
    }
    for step in steps {
        let mut draft = Draft::of(spec);
        draft.add_run(*state, Point::Step(step));
        if let Some((new, _)) = draft.finish()
            && failures(&new, &decision.hints, budget)?.is_empty()
        {
            return Ok(Some(Repair { change: Change::Accept, draft, remaining: 0, weight: 0 }));
        }
    }
    Ok(None)
}

fn best_of(
    families: &[Family],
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
    let (work, mut is_starved) = (FAMILY_WORK.max(WORK_PER_ARC * spec.arcs.len() as u64), false);
    for family in families {
        candidates.budget = budget.part(work);
        let is_cut = optional(family(&mut candidates))?.is_none();
        is_starved |= is_cut && candidates.budget.limit() < work;
    }
    let mut found = candidates.found;
    if found.is_empty() && is_starved {
        return Err(Stop::Work);
    }
    found.sort_by_key(|repair| repair.weight);
    found.iter_mut().for_each(|repair| repair.draft.name_states(spec.states.len()));
    Ok(found)
}
