//! The steps of a mode, from what each membrane can do at most.

use std::collections::BTreeSet;

use crate::budget::{Outcome, Stop};
use crate::model::{Mode, Step};
use crate::synthesis::regions::setting::Setting;

/// `tops` has each membrane's maximal parts. It stops at more than `most` steps.
pub fn steps_of(setting: &Setting, tops: Vec<Vec<Step>>, most: usize) -> Outcome<BTreeSet<Step>> {
    let mode = setting.spec.mode;
    if mode == Mode::Seq {
        return Ok(tops.into_iter().flatten().collect());
    }
    let mut steps = BTreeSet::from([Step::default()]);
    for mut top in tops.into_iter().filter(|it| !it.is_empty()) {
        if !setting.space.counts_tokens() {
            // Rules of a set system never compete.
            let rules: BTreeSet<_> = top.iter().flat_map(Step::keys).collect();
            top = vec![rules.into_iter().map(|rule| (rule, 1)).collect()];
        }
        let mut choices = if mode == Mode::Free { below(top, most)? } else { top };
        choices.extend((mode != Mode::Max).then(Step::default));
        ensure_few(steps.len().saturating_mul(choices.len()), most)?;
        let sums = |step: &Step| {
            choices.iter().map(|it| step.iter().chain(it.iter()).collect()).collect::<Vec<Step>>()
        };
        steps = steps.iter().flat_map(sums).collect();
    }
    steps.remove(&Step::default());
    Ok(steps)
}

pub fn ensure_few(steps: usize, most: usize) -> Outcome<()> {
    if steps > most { Err(Stop::TooMany(most, "steps to add at one state")) } else { Ok(()) }
}

/// All non-empty multisets within some element of `top`.
fn below(mut top: Vec<Step>, most: usize) -> Outcome<Vec<Step>> {
    let mut all = BTreeSet::new();
    while let Some(step) = top.pop() {
        if !step.is_empty() && all.insert(step.clone()) {
            ensure_few(all.len(), most)?;
            top.extend(step.keys().map(|action| step.adjusted(action, -1)));
        }
    }
    Ok(all.into_iter().collect())
}
