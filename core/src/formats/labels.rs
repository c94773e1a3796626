//! Transitions that share a label are copies of it: `a`, `a/1`, `a/2`.

use rustc_hash::{FxHashMap, FxHashSet};

/// `a/2` as `a` and `2`.
pub(super) fn split_copy(name: &str) -> Option<(&str, &str)> {
    let (label, number) = name.rsplit_once('/')?;
    let is_number = !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit());
    (is_number && !label.is_empty()).then_some((label, number))
}

/// A name for each transition, from its label and the number of its copy if the file keeps that.
pub(super) fn names_of(labelled: &[(&str, Option<&str>)]) -> Vec<String> {
    let wanted = |&(label, copy): &(&str, Option<&str>)| match copy {
        Some(number) => format!("{label}/{number}"),
        None => label.to_owned(),
    };
    let mut taken = FxHashSet::default();
    let firsts: Vec<Option<String>> =
        labelled.iter().map(wanted).map(|it| taken.insert(it.clone()).then_some(it)).collect();
    let mut last: FxHashMap<&str, usize> = FxHashMap::default();
    let mut next_copy = |label| loop {
        let number = last.entry(label).or_default();
        *number += 1;
        let name = format!("{label}/{number}");
        if taken.insert(name.clone()) {
            return name;
        }
    };
    firsts
        .into_iter()
        .zip(labelled)
        .map(|(name, it)| name.unwrap_or_else(|| next_copy(it.0)))
        .collect()
}

/// The reverse. A name such as `1/2` is a copy only beside another of its label, or of a signal's edge.
pub(super) fn labels_of<'a>(names: &[&'a str]) -> Vec<(&'a str, Option<&'a str>)> {
    let mut sharing: FxHashMap<&str, usize> = FxHashMap::default();
    for name in names {
        *sharing.entry(split_copy(name).map_or(name, |it| it.0)).or_default() += 1;
    }
    let is_copy = |it: &(&str, &str)| sharing[it.0] > 1 || it.0.ends_with(['+', '-', '~']);
    let labelled =
        |&name| split_copy(name).filter(is_copy).map_or((name, None), |it| (it.0, Some(it.1)));
    names.iter().map(labelled).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_take_the_numbers_that_are_free() {
        let labelled = [("a", None), ("a", None), ("a/1", None), ("a", Some("3")), ("a", None)];
        assert_eq!(names_of(&labelled), ["a", "a/2", "a/1", "a/3", "a/4"]);
    }

    #[test]
    fn names_come_back_from_their_labels() {
        let names = ["a/2", "a", "1/2", "b+/1", "c/1", "c/01"];
        let labels: Vec<&str> = labels_of(&names).iter().map(|it| it.0).collect();
        assert_eq!(labels, ["a", "a", "1/2", "b+", "c", "c"]);
        assert_eq!(names_of(&labels_of(&names)), names);
    }
}
