//! Splits an action into copies, each used at some of the states where it occurs.

use super::candidates::{Candidates, Change};
use crate::budget::Outcome;
use crate::model::{ActionId, Draft};

/// Up to this many occurrences, every split in two is tried.
const EXHAUSTIVE: usize = 7;
/// Up to this many, a split into more than two is looked for.
const GREEDY: usize = 24;
const BASE: usize = 4;

pub(super) fn split(candidates: &mut Candidates) -> Outcome<()> {
    let mut stubborn = Vec::new();
    let spec = candidates.spec();
    for action in candidates.actions().into_iter().filter(|&it| Draft::can_split(spec, it)) {
        if !in_two(candidates, action)? {
            stubborn.push(action);
        }
    }
    stubborn.into_iter().try_for_each(|action| in_more(candidates, action))
}

/// `copies` says which copy each occurrence gets; copy 0 is the action itself.
fn drafted(candidates: &Candidates, action: ActionId, copies: &[usize]) -> Draft {
    let (mut draft, graph) = (candidates.draft(), candidates.setting.graph());
    let mut made = vec![(0, action)];
    for (&state, &copy) in
        graph.occurrences(action).iter().zip(copies).filter(|(_, copy)| **copy > 0)
    {
        let known = made.iter().find(|entry| entry.0 == copy).map(|entry| entry.1);
        let new = known.unwrap_or_else(|| draft.copy_action(action));
        made.push((copy, new));
        for edge in
            graph.leaving(state).iter().filter(|edge| graph.steps[edge.step].get(action) > 0)
        {
            draft.relabel(
                edge.arc,
                graph.steps[edge.step].mapped(|it| if it == action { new } else { it }),
            );
        }
    }
    draft
}

/// Returns whether some split in two makes progress.
fn in_two(candidates: &mut Candidates, action: ActionId) -> Outcome<bool> {
    let occurs = candidates.setting.graph().occurrences(action);
    let mut splits: Vec<Vec<usize>> = Vec::new();
    if occurs.len() <= EXHAUSTIVE {
        let masks = (2..1usize << occurs.len()).step_by(2);
        splits.extend(masks.map(|mask| (0..occurs.len()).map(|at| mask >> at & 1).collect()));
        splits.sort_by_key(|copies| copies.iter().sum::<usize>());
    } else {
        let sources = candidates
            .arcs
            .iter()
            .map(|&arc| candidates.spec().arcs[arc].source)
            .filter(|it| occurs.contains(it));
        splits.extend(
            sources
                .map(|source| occurs.iter().map(|&state| usize::from(state == source)).collect()),
        );
    }
    let mut helps = false;
    for copies in splits {
        let left =
            candidates.offer(Change::Split(action), BASE, drafted(candidates, action, &copies))?;
        helps |= left.is_some();
        if left == Some(0) {
            break;
        }
    }
    Ok(helps)
}

/// Starts with a copy for each occurrence, and joins copies while that brings no failure back.
fn in_more(candidates: &mut Candidates, action: ActionId) -> Outcome<()> {
    let count = candidates.setting.graph().occurrences(action).len();
    if !(3..=GREEDY).contains(&count) {
        return Ok(());
    }
    let failures = |copies: &[usize]| -> Outcome<Option<usize>> {
        let left = candidates.judge(&mut drafted(candidates, action, copies))?;
        Ok(left.filter(|left| candidates.is_progress(left)).map(|left| left.len()))
    };
    let mut copies: Vec<usize> = (0..count).collect();
    let Some(best) = failures(&copies)? else { return Ok(()) };
    for at in 1..count {
        for earlier in 0..at {
            let mut joined = copies.clone();
            joined[at] = earlier;
            if copies[earlier] == earlier && failures(&joined)?.is_some_and(|left| left <= best) {
                copies = joined;
                break;
            }
        }
    }
    let distinct = (0..count).filter(|&at| copies[at] == at).count();
    candidates
        .offer(Change::Split(action), BASE + distinct, drafted(candidates, action, &copies))
        .map(drop)
}
