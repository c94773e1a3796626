//! Repairs that add, change or drop arcs.
//!
//! An arc whose target is in doubt first leads to a new open state. If every region then marks that
//! state like an existing one, the existing one is the right target; see `Candidates::settle`.

use super::candidates::{Candidates, Change};
use super::enabled::Oracle;
use crate::budget::{Outcome, optional};
use crate::model::{ArcId, Draft, Id, StateId, Step};
use crate::synthesis::failure::FailureKind;

/// Where no target is forced, specs of up to this many states have each tried as the target.
const FEW_STATES: usize = 40;
/// Nobody would read one edit that completes more states than this.
const MOST_COMPLETED: usize = 200;

pub(super) fn add_steps(candidates: &mut Candidates) -> Outcome<()> {
    if candidates.failure.kind == FailureKind::Inseparable {
        return Ok(());
    }
    let (spec, state) = (candidates.spec(), candidates.failure.states[0]);
    let mut oracle = Oracle::new(candidates.setting);
    if !spec.open[state]
        && let Some((missing, extra)) = optional(mismatch(candidates, &mut oracle, state))?
    {
        match (&missing[..], &extra[..]) {
            ([step], []) => {
                let mut draft = candidates.draft();
                let arc = draft.add_arc(state, step.clone(), state);
                aim(candidates, Change::AddArc(arc), 2, draft, arc)?;
            }
            ([step], &[arc]) => {
                let mut draft = candidates.draft();
                draft.relabel(arc, step.clone());
                candidates.offer(Change::Relabel(arc), 2, draft)?;
                complete(candidates, &mut oracle, &[state])?;
            }
            _ => complete(candidates, &mut oracle, &[state])?,
        }
    }
    let unclosed =
        candidates.decision.failures.iter().filter(|it| it.kind != FailureKind::Inseparable);
    let states: Vec<StateId> =
        unclosed.map(|it| it.states[0]).filter(|&it| !spec.open[it]).collect();
    if states.len() > 1 && states.len() <= spec.states.len().min(MOST_COMPLETED) {
        complete(candidates, &mut oracle, &states)?;
    }
    Ok(())
}

/// The enabled steps that the state does not list, and its arcs whose steps are not enabled.
fn mismatch(
    candidates: &Candidates,
    oracle: &mut Oracle,
    state: StateId,
) -> Outcome<(Vec<Step>, Vec<ArcId>)> {
    let mut steps = oracle.steps(state, &candidates.budget)?;
    let leaving = candidates.setting.graph().leaving(state).iter();
    let extra = leaving
        .filter(|edge| !steps.remove(&candidates.spec().steps[edge.step]))
        .map(|edge| edge.arc)
        .collect();
    Ok((steps.into_iter().collect(), extra))
}

/// Gives each of the states exactly its region-enabled steps.
fn complete(candidates: &mut Candidates, oracle: &mut Oracle, states: &[StateId]) -> Outcome<()> {
    let mut draft = candidates.draft();
    for &state in states {
        let (missing, extra) = mismatch(candidates, oracle, state)?;
        extra.into_iter().for_each(|arc| draft.is_dropped[arc] = true);
        for step in missing {
            let target = draft.add_state();
            draft.add_arc(state, step, target);
        }
    }
    let adds = draft.spec.arcs.len() > candidates.spec().arcs.len();
    if adds || draft.is_dropped.iter().filter(|&&it| it).count() > 1 {
        candidates.offer(Change::Complete(states.len()), 2, draft)?;
    }
    Ok(())
}

/// Offers the draft with the best target for `arc`.
fn aim(
    candidates: &mut Candidates,
    change: Change,
    base: usize,
    draft: Draft,
    arc: ArcId,
) -> Outcome<()> {
    let states = candidates.spec().states.len();
    let mut fresh = draft.clone();
    fresh.spec.arcs[arc].target = fresh.add_state();
    // An existing target only adds an equation, so it cannot help where a new state does not.
    let mut probe = fresh.clone();
    let is_hopeful =
        candidates.settle(&mut probe)?.is_some_and(|left| candidates.is_progress(&left));
    let is_forced = probe.spec.arcs[arc].target.index() < states;
    if is_hopeful {
        candidates.offer(change, base, fresh)?;
    }
    if is_hopeful && !is_forced && states <= FEW_STATES {
        for target in (0..states)
            .map(StateId::new)
            .filter(|&it| probe.is_kept[it] && draft.spec.runs.is_named(it))
        {
            let mut aimed = draft.clone();
            aimed.spec.arcs[arc].target = target;
            // A loop is rarely what was meant.
            let is_loop = target == aimed.spec.arcs[arc].source;
            candidates.offer(change, base + usize::from(is_loop), aimed)?;
        }
    }
    Ok(())
}

/// The forcing arcs; those outside the spanning tree first, as they cut nothing off.
fn suspects(candidates: &Candidates) -> Vec<ArcId> {
    let mut arcs: Vec<ArcId> = candidates.arcs.iter().rev().copied().collect();
    let graph = candidates.setting.graph();
    arcs.sort_by_key(|&arc| {
        graph.parent(candidates.spec().arcs[arc].target).is_some_and(|edge| edge.arc == arc)
    });
    arcs
}

pub(super) fn retarget(candidates: &mut Candidates) -> Outcome<()> {
    if matches!(candidates.failure.kind, FailureKind::Shape(_)) {
        return Ok(());
    }
    let runs = &candidates.spec().runs;
    suspects(candidates)
        .into_iter()
        .filter(|&arc| runs.is_stated(arc))
        .try_for_each(|arc| aim(candidates, Change::Retarget(arc), 2, candidates.draft(), arc))
}

pub(super) fn drop(candidates: &mut Candidates) -> Outcome<()> {
    for arc in suspects(candidates) {
        let mut draft = candidates.draft();
        draft.is_dropped[arc] = true;
        candidates.offer(Change::Drop(arc), 2, draft)?;
    }
    Ok(())
}

/// One class, or all: merging one can force the states after it to be merged as well.
pub(super) fn merge(candidates: &mut Candidates) -> Outcome<()> {
    let all = candidates.decision.failures.iter().filter(|it| it.kind == FailureKind::Inseparable);
    let all: Vec<&[StateId]> = all.map(|it| it.states.as_slice()).collect();
    let own: Vec<&[StateId]> =
        all.iter().copied().filter(|class| class.contains(&candidates.failure.states[0])).collect();
    for classes in [&own, &all].into_iter().take(if own.len() == all.len() { 1 } else { 2 }) {
        if !classes.is_empty() {
            let mut draft = candidates.draft();
            draft.merge(classes.iter().copied());
            candidates.offer(Change::Merge(classes.len()), 1, draft)?;
        }
    }
    Ok(())
}
