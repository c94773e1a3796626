//! Keeps one slip from burying a file in red.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic};

/// The most diagnostics of one code that a block shows, and the most with one message.
pub(super) const MOST: usize = 6;
const MOST_ALIKE: usize = 3;
/// Syntax errors seldom share a cause.
const MOST_SYNTAX: usize = 20;

/// Drops echoes and cuts each code's list short; the last one shown counts the rest.
pub fn digest(mut all: Vec<Diagnostic>) -> Vec<Diagnostic> {
    all.sort_by_key(|it| it.span.start);
    let mut lists: FxHashMap<Code, (Vec<Diagnostic>, usize)> = FxHashMap::default();
    for diagnostic in all {
        let (shown, hidden) = lists.entry(diagnostic.code).or_default();
        let has_room =
            shown.len() < if diagnostic.code == Code::Syntax { MOST_SYNTAX } else { MOST };
        if has_room
            && !diagnostic.is_echo
            && shown.iter().filter(|it| it.message == diagnostic.message).count() < MOST_ALIKE
        {
            shown.push(diagnostic);
        } else {
            *hidden += 1;
        }
    }
    let mut all: Vec<Diagnostic> =
        lists.into_values().flat_map(|(shown, hidden)| counting_rest(shown, hidden)).collect();
    all.sort_by_key(|it| (it.span.start, it.code));
    all
}

pub(super) fn counting_rest(mut shown: Vec<Diagnostic>, hidden: usize) -> Vec<Diagnostic> {
    if let Some(last) = shown.last_mut().filter(|_| hidden > 0) {
        let verb = if hidden == 1 { "is" } else { "are" };
        last.remark(&format!("{hidden} more of this kind {verb} not shown"));
    }
    shown
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Everything,
    /// For people: failures with one cause are grouped, and long lists are cut with a count.
    Digest,
}
