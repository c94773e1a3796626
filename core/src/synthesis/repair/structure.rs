//! Repairs that keep every arc: another mode, guards, or other membranes.

use super::candidates::{Change, Lab};
use crate::budget::Outcome;
use crate::model::{MembraneId, Mode};
use crate::synthesis::discovery::{Discovery, discover};
use crate::synthesis::failure::Fault;

pub(super) fn allow_guards(lab: &mut Lab) -> Outcome<()> {
    let Some(guards) = lab.decision.wanted_guards else { return Ok(()) };
    let mut draft = lab.draft();
    draft.spec.allow = guards;
    // Guards leave the basic class, so one arc to an existing state comes first.
    lab.offer(Change::Allow(guards), 4, draft).map(drop)
}

pub(super) fn switch_mode(lab: &mut Lab) -> Outcome<()> {
    let spec = lab.spec();
    let is_sequential = spec.arcs.iter().all(|arc| spec.steps[arc.step].only().is_some());
    for mode in Mode::ALL
        .into_iter()
        .filter(|&mode| mode != spec.mode && (is_sequential || mode != Mode::Seq))
    {
        let mut draft = lab.draft();
        draft.spec.mode = mode;
        // A mode changes what every state means, so one wrong arc is the likelier slip.
        lab.offer(Change::Mode(mode), 5, draft)?;
    }
    Ok(())
}

/// The membranes of the failure's actions first.
fn likely_membranes(lab: &Lab) -> Vec<MembraneId> {
    let involved: Vec<MembraneId> =
        lab.actions().into_iter().map(|action| lab.spec().home(action)).collect();
    let mut all: Vec<MembraneId> = lab.spec().membranes.ids().collect();
    all.sort_by_key(|it| !involved.contains(it));
    all
}

pub(super) fn nest(lab: &mut Lab) -> Outcome<()> {
    let membranes = &lab.spec().membranes;
    if matches!(lab.failure.fault, Fault::Misshapen(_)) {
        return Ok(());
    }
    let likely = likely_membranes(lab);
    for &moved in likely.iter().filter(|&&it| membranes.parent(it).is_some()) {
        for &parent in likely.iter().filter(|&&it| membranes.parent(moved) != Some(it)) {
            if !membranes.ancestry(parent).any(|above| above == moved) {
                let mut draft = lab.draft();
                draft.spec.membranes.nodes[moved].parent = Some(parent);
                // Of two ways to join a pair, the one that keeps their order in the text reads better.
                lab.offer(Change::Nest(moved), 2 + usize::from(moved < parent), draft)?;
            }
        }
    }
    Ok(())
}

pub(super) fn move_action(lab: &mut Lab) -> Outcome<()> {
    let (spec, likely) = (lab.spec(), likely_membranes(lab));
    let mut actions = lab.actions();
    actions.extend(lab.setting.actions().filter(|it| !actions.contains(it)).collect::<Vec<_>>());
    for action in actions {
        for &home in likely.iter().filter(|&&it| it != spec.home(action)) {
            let mut draft = lab.draft();
            draft.spec.actions[action].home = Some(home);
            lab.offer(Change::Move(action), 4, draft)?;
        }
    }
    Ok(())
}

pub(super) fn rediscover(lab: &mut Lab) -> Outcome<()> {
    let spec = lab.spec();
    // Outside `lmax`, one membrane is the most permissive structure.
    if spec.membranes.count() == 1 && spec.mode != Mode::Lmax {
        return Ok(());
    }
    let Discovery::Found { spec: found, .. } =
        discover(spec, true, &lab.budget.slice(lab.budget.limit()))?
    else {
        return Ok(());
    };
    let mut draft = lab.draft();
    draft.spec = *found;
    lab.offer(
        Change::Restructure,
        if spec.membranes.declared { 6 + spec.membranes.count() } else { 1 },
        draft,
    )
    .map(drop)
}
