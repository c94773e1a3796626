//! Repairs that add, change or drop arcs.
//!
//! An arc whose target is in doubt first leads to a new open state. If every region then marks that
//! state like an existing one, the existing one is the right target; see `Lab::settle`.

use super::candidates::{Change, Lab};
use super::enabled::Oracle;
use crate::budget::{Outcome, optional};
use crate::model::{ArcId, Draft, Id, StateId, Step};
use crate::synthesis::failure::Fault;

/// Where no target is forced, specs of up to this many states have each tried as the target.
const FEW_STATES: usize = 40;

pub(super) fn add_steps(lab: &mut Lab) -> Outcome<()> {
    if lab.failure.fault == Fault::Inseparable {
        return Ok(());
    }
    let (spec, state) = (lab.spec(), lab.failure.states[0]);
    let mut oracle = Oracle::new(lab.setting);
    if let Some((missing, extra)) = optional(mismatch(lab, &mut oracle, state))? {
        match (&missing[..], &extra[..]) {
            ([step], []) => {
                let mut draft = lab.draft();
                let arc = draft.add_arc(state, step.clone(), state);
                aim(lab, Change::AddArc(arc), 2, draft, arc)?;
            }
            ([step], &[arc]) => {
                let mut draft = lab.draft();
                draft.relabel(arc, step.clone());
                lab.offer(Change::Relabel(arc), 2, draft)?;
                complete(lab, &mut oracle, &[state])?;
            }
            _ => complete(lab, &mut oracle, &[state])?,
        }
    }
    let unclosed = lab.decision.failures.iter().filter(|it| it.fault != Fault::Inseparable);
    let states: Vec<StateId> = unclosed.map(|it| it.states[0]).collect();
    if states.len() > 1 && states.len() <= spec.states.len().min(200) {
        complete(lab, &mut oracle, &states)?;
    }
    Ok(())
}

/// The enabled steps that the state does not list, and its arcs whose steps are not enabled.
fn mismatch(lab: &Lab, oracle: &mut Oracle, state: StateId) -> Outcome<(Vec<Step>, Vec<ArcId>)> {
    let mut steps = oracle.steps(state, &lab.budget)?;
    let leaving = lab.setting.graph().leaving(state).iter();
    let extra = leaving
        .filter(|edge| !steps.remove(&lab.spec().steps[edge.step]))
        .map(|edge| edge.arc)
        .collect();
    Ok((steps.into_iter().collect(), extra))
}

/// Gives each of the states exactly its region-enabled steps.
fn complete(lab: &mut Lab, oracle: &mut Oracle, states: &[StateId]) -> Outcome<()> {
    let mut draft = lab.draft();
    for &state in states {
        let (missing, extra) = mismatch(lab, oracle, state)?;
        extra.into_iter().for_each(|arc| draft.is_dropped[arc] = true);
        for step in missing {
            let target = draft.add_state();
            draft.add_arc(state, step, target);
        }
    }
    let adds = draft.spec.arcs.len() > lab.spec().arcs.len();
    if adds || draft.is_dropped.iter().filter(|&&it| it).count() > 1 {
        lab.offer(Change::Complete(states.len()), 2, draft)?;
    }
    Ok(())
}

/// Offers the draft with the best target for `arc`.
fn aim(lab: &mut Lab, change: Change, base: usize, draft: Draft, arc: ArcId) -> Outcome<()> {
    let states = lab.spec().states.len();
    let mut fresh = draft.clone();
    fresh.spec.arcs[arc].target = fresh.add_state();
    // An existing target only adds an equation, so it cannot help where a new state does not.
    let mut probe = fresh.clone();
    let is_hopeful = lab.settle(&mut probe)?.is_some_and(|left| lab.is_progress(&left));
    let is_forced = probe.spec.arcs[arc].target.index() < states;
    if is_hopeful {
        lab.offer(change, base, fresh)?;
    }
    if is_hopeful && !is_forced && states <= FEW_STATES {
        for target in (0..states).map(StateId::new).filter(|&it| probe.is_kept[it]) {
            let mut aimed = draft.clone();
            aimed.spec.arcs[arc].target = target;
            // A loop is rarely what was meant.
            let is_loop = target == aimed.spec.arcs[arc].source;
            lab.offer(change, base + usize::from(is_loop), aimed)?;
        }
    }
    Ok(())
}

/// The forcing arcs; those outside the spanning tree first, as they cut nothing off.
fn suspects(lab: &Lab) -> Vec<ArcId> {
    let mut arcs: Vec<ArcId> = lab.arcs.iter().rev().copied().collect();
    let graph = lab.setting.graph();
    arcs.sort_by_key(|&arc| {
        graph.parent(lab.spec().arcs[arc].target).is_some_and(|edge| edge.arc == arc)
    });
    arcs
}

pub(super) fn retarget(lab: &mut Lab) -> Outcome<()> {
    if matches!(lab.failure.fault, Fault::Misshapen(_)) {
        return Ok(());
    }
    suspects(lab)
        .into_iter()
        .try_for_each(|arc| aim(lab, Change::Retarget(arc), 2, lab.draft(), arc))
}

pub(super) fn drop(lab: &mut Lab) -> Outcome<()> {
    for arc in suspects(lab) {
        let mut draft = lab.draft();
        draft.is_dropped[arc] = true;
        lab.offer(Change::Drop(arc), 2, draft)?;
    }
    Ok(())
}

/// One class, or all: merging one can force the states after it to be merged as well.
pub(super) fn merge(lab: &mut Lab) -> Outcome<()> {
    let all = lab.decision.failures.iter().filter(|it| it.fault == Fault::Inseparable);
    let all: Vec<&[StateId]> = all.map(|it| it.states.as_slice()).collect();
    let own: Vec<&[StateId]> =
        all.iter().copied().filter(|class| class.contains(&lab.failure.states[0])).collect();
    for classes in [&own, &all].into_iter().take(if own.len() == all.len() { 1 } else { 2 }) {
        if !classes.is_empty() {
            let mut draft = lab.draft();
            draft.merge(classes.iter().copied());
            lab.offer(Change::Merge(classes.len()), 1, draft)?;
        }
    }
    Ok(())
}
