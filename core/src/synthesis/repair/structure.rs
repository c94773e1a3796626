//! Repairs that keep every arc: another mode, guards, or other membranes.

use super::candidates::{Candidates, Change};
use crate::budget::Outcome;
use crate::model::{MembraneId, Mode};
use crate::synthesis::discovery::{Discovery, discover};
use crate::synthesis::failure::FailureKind;

pub(super) fn allow_guards(candidates: &mut Candidates) -> Outcome<()> {
    let Some(guards) = candidates.decision.wanted_guards else { return Ok(()) };
    let mut draft = candidates.draft();
    draft.spec.allow = guards;
    // Guards leave the basic class, so one arc to an existing state comes first.
    candidates.offer(Change::Allow(guards), 4, draft).map(drop)
}

pub(super) fn switch_mode(candidates: &mut Candidates) -> Outcome<()> {
    let spec = candidates.spec();
    let is_sequential = spec.arcs.iter().all(|arc| spec.steps[arc.step].only().is_some());
    for mode in Mode::ALL
        .into_iter()
        .filter(|&mode| mode != spec.mode && (is_sequential || mode != Mode::Seq))
    {
        let mut draft = candidates.draft();
        draft.spec.mode = mode;
        // A mode changes what every state means, so one wrong arc is the likelier slip.
        candidates.offer(Change::Mode(mode), 5, draft)?;
    }
    Ok(())
}

/// The membranes of the failure's actions first.
fn likely_membranes(candidates: &Candidates) -> Vec<MembraneId> {
    let involved: Vec<MembraneId> =
        candidates.actions().into_iter().map(|action| candidates.spec().home(action)).collect();
    let mut all: Vec<MembraneId> = candidates.spec().membranes.ids().collect();
    all.sort_by_key(|it| !involved.contains(it));
    all
}

pub(super) fn nest(candidates: &mut Candidates) -> Outcome<()> {
    let membranes = &candidates.spec().membranes;
    if matches!(candidates.failure.kind, FailureKind::Shape(_)) {
        return Ok(());
    }
    let likely = likely_membranes(candidates);
    for &moved in likely.iter().filter(|&&it| membranes.parent(it).is_some()) {
        for &parent in likely.iter().filter(|&&it| membranes.parent(moved) != Some(it)) {
            if !membranes.ancestry(parent).any(|above| above == moved) {
                let mut draft = candidates.draft();
                draft.spec.membranes.nodes[moved].parent = Some(parent);
                // Of two ways to join a pair, the one that keeps their order in the text reads better.
                candidates.offer(Change::Nest(moved), 2 + usize::from(moved < parent), draft)?;
            }
        }
    }
    Ok(())
}

pub(super) fn move_action(candidates: &mut Candidates) -> Outcome<()> {
    let (spec, likely) = (candidates.spec(), likely_membranes(candidates));
    let mut actions = candidates.actions();
    actions.extend(
        candidates.setting.actions().filter(|it| !actions.contains(it)).collect::<Vec<_>>(),
    );
    for action in actions {
        for &home in likely.iter().filter(|&&it| it != spec.home(action)) {
            let mut draft = candidates.draft();
            draft.spec.actions[action].home = Some(home);
            candidates.offer(Change::Move(action), 4, draft)?;
        }
    }
    Ok(())
}

pub(super) fn rediscover(candidates: &mut Candidates) -> Outcome<()> {
    let spec = candidates.spec();
    // Outside `lmax`, one membrane is the most permissive structure.
    if spec.membranes.count() == 1 && spec.mode != Mode::Lmax {
        return Ok(());
    }
    let Discovery::Found { spec: found, .. } = discover(spec, true, &candidates.budget)? else {
        return Ok(());
    };
    let mut draft = candidates.draft();
    draft.spec = *found;
    candidates
        .offer(
            Change::Restructure,
            if spec.membranes.declared { 6 + spec.membranes.count() } else { 1 },
            draft,
        )
        .map(drop)
}
