//! Checks that a state's own steps show another to be enabled, in any net that has them.
//!
//! Rules compete only within a membrane, and in a set system not at all.

use super::premises::{listed_at, require};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, MembraneId, Mode, Semantics, Spec, StateId, Step};

/// Succeeds only if the step is not listed at the state, and must be a step of the mode there.
pub fn confirm_missing(spec: &Spec, state: StateId, step: &Step, budget: &Budget) -> Outcome<()> {
    let listed = listed_at(spec, state, budget)?;
    require(!step.is_empty() && !listed.contains(&step), "its step is not missing")?;
    let is_step = match spec.mode {
        Mode::Seq => false,
        Mode::Free => can_fire(spec, &listed, step, budget)?,
        // What a listed step does in a membrane is all that can be done there.
        Mode::Max | Mode::Lmax => {
            let acting = listed.iter().take(usize::from(spec.mode == Mode::Max)).copied();
            let is_maximal = |home| {
                let own = part(spec, step, home);
                listed.iter().any(|it| part(spec, it, home) == own)
            };
            homes(spec, acting.chain([step]), &listed, budget)?.into_iter().all(is_maximal)
        }
    };
    require(is_step, "its missing step need not be enabled")
}

/// Succeeds only if the arc's step cannot be maximal, because the action can join it.
pub fn confirm_extensible(
    spec: &Spec,
    arc: ArcId,
    action: ActionId,
    budget: &Budget,
) -> Outcome<()> {
    let (listed, step) = (listed_at(spec, spec.arcs[arc].source, budget)?, spec.step_of(arc));
    let must_join = match spec.mode {
        Mode::Max => true,
        Mode::Lmax => !part(spec, step, spec.home(action)).is_empty(),
        Mode::Free | Mode::Seq => false,
    };
    let can_join = can_fire(spec, &listed, &step.adjusted(action, 1), budget)?;
    require(must_join && can_join, "its step may well be maximal")
}

/// Whether there must be enough tokens for the step.
fn can_fire(spec: &Spec, listed: &[&Step], step: &Step, budget: &Budget) -> Outcome<bool> {
    let homes = homes(spec, [step].into_iter(), listed, budget)?;
    let is_held = |part: Step| listed.iter().any(|it| part.is_within(it));
    Ok(match spec.semantics {
        Semantics::Set => step.iter().all(|it| it.1 == 1 && is_held(Step::single(it.0))),
        Semantics::Multiset => homes.into_iter().all(|home| is_held(part(spec, step, home))),
    })
}

/// The membranes where the steps act. It pays for a pass over the listed steps for each.
fn homes<'a>(
    spec: &Spec,
    steps: impl Iterator<Item = &'a Step>,
    listed: &[&Step],
    budget: &Budget,
) -> Outcome<Vec<MembraneId>> {
    let mut homes: Vec<MembraneId> = steps.flat_map(Step::keys).map(|it| spec.home(it)).collect();
    homes.sort_unstable();
    homes.dedup();
    budget.spend(homes.len() * listed.iter().map(|it| 20 + it.items().len()).sum::<usize>())?;
    Ok(homes)
}

fn part(spec: &Spec, step: &Step, home: MembraneId) -> Step {
    step.restricted(|action| spec.home(action) == home)
}
