//! Asks for a wider class, which is no wider than it has to be.

use super::candidates::{Candidates, Change};
use crate::budget::Outcome;
use crate::limits;
use crate::model::{Class, Count, Draft, Spec};
use crate::synthesis::decide::is_realisable;

/// Each requirement, before the next weaker one.
const SOFTER: [[&str; 2]; 3] = [
    ["noncooperative", "equal-conflict"],
    ["choice-free", "equal-conflict"],
    ["equal-conflict", "homogeneous"],
];

/// Starts from no class, and takes back each requirement that brings no failure back.
pub(super) fn weaken(candidates: &mut Candidates) -> Outcome<()> {
    let asked = candidates.spec().require;
    let drafted = |class: Class| {
        let mut draft = Draft::of(candidates.spec());
        draft.spec.require = class;
        draft
    };
    if asked.is_any() {
        return Ok(());
    }
    let left = candidates.judge(&mut drafted(Class::default()))?;
    let Some(least) = left.filter(|it| candidates.is_progress(it)).map(|it| it.len()) else {
        return Ok(());
    };
    let will_do = |class: Class| -> Outcome<bool> {
        if least == 0 {
            let spec = Spec { require: class, ..candidates.spec().clone() };
            return is_realisable(&spec, &candidates.decision.hints, &candidates.budget);
        }
        let left = candidates.judge(&mut drafted(class))?;
        Ok(left.is_some_and(|it| it.len() <= least && candidates.is_progress(&it)))
    };
    let mut kept = Class::default();
    for part in (Class { bound: None, ..asked }).parts() {
        let softer = |part: &Class| {
            SOFTER
                .iter()
                .find(|it| Class::of(it[0], None) == *part)
                .map(|it| Class::of(it[1], None))
        };
        for option in std::iter::successors(Some(part), softer) {
            if will_do(kept.and(option))? {
                kept = kept.and(option);
                break;
            }
        }
    }
    if let Some(bound) = asked.bound {
        kept.bound = least_from(bound, |most| will_do(Class { bound: Some(most), ..kept }))?;
    }
    let draft = drafted(kept);
    candidates.offer(Change::Weaken, 1, draft).map(drop)
}

/// The least count from `low` on that passes a test which all higher ones pass too.
fn least_from(mut low: Count, passes: impl Fn(Count) -> Outcome<bool>) -> Outcome<Option<Count>> {
    let mut high = low;
    while !passes(high)? {
        if high == limits::COUNT {
            return Ok(None);
        }
        (low, high) = (high + 1, (2 * high).clamp(high + 1, limits::COUNT));
    }
    while low < high {
        let middle = low + (high - low) / 2;
        if passes(middle)? { high = middle } else { low = middle + 1 }
    }
    Ok(Some(high))
}
