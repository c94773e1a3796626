//! Keeps one slip from burying a file in red.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic};

/// The most diagnostics of one code that a block shows.
const MOST: usize = 20;

/// Cuts each code's list short; the last one shown counts the rest.
pub fn digest(mut all: Vec<Diagnostic>) -> Vec<Diagnostic> {
    all.sort_by_key(|it| it.span.start);
    let mut totals: FxHashMap<Code, usize> = FxHashMap::default();
    all.iter().for_each(|it| *totals.entry(it.code).or_default() += 1);
    let mut seen: FxHashMap<Code, usize> = FxHashMap::default();
    all.retain_mut(|it| {
        let most = if it.code == Code::UnreachableState { MOST / 4 } else { MOST };
        let number = seen.entry(it.code).or_default();
        *number += 1;
        if *number == most {
            mention_rest(it, totals[&it.code] - most);
        }
        *number <= most
    });
    all
}

pub(super) fn mention_rest(last: &mut Diagnostic, hidden: usize) {
    if hidden > 0 {
        last.message += &format!(
            " ({hidden} more of this kind {} not shown)",
            if hidden == 1 { "is" } else { "are" }
        );
    }
}
