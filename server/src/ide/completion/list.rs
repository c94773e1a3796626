//! The list of completions as it is built.

use std::collections::HashSet;

use memsyn_core::syntax::print;
use memsyn_core::text::Span;

use super::templates::Template;
use super::{Completion, Completions};
use crate::ide::symbols::Sort;

const MOST: usize = 200;

pub struct List {
    typed: String,
    seen: HashSet<String>,
    pub done: Completions,
}

impl List {
    pub fn new(text: &str, replaces: Span) -> Self {
        let typed = text[replaces.range()].trim_start_matches('"').to_lowercase();
        Self {
            typed,
            seen: HashSet::new(),
            done: Completions { replaces, ..Completions::default() },
        }
    }

    fn push(&mut self, completion: Completion) {
        if self.seen.insert(completion.label.clone()) {
            self.done.items.push(completion);
        }
    }

    pub fn templates<'t>(&mut self, templates: impl Iterator<Item = &'t Template>) {
        for &(word, detail, snippet) in templates {
            self.push(Completion {
                label: word.into(),
                sort: None,
                detail: Some(detail),
                snippet: Some(snippet),
            });
        }
    }

    pub fn words(&mut self, words: &[(&str, &'static str)]) {
        for &(word, detail) in words {
            self.push(Completion {
                label: word.into(),
                sort: None,
                detail: Some(detail),
                snippet: None,
            });
        }
    }

    /// Clients filter a whole list themselves; only one that is too long is filtered here.
    pub fn names<'n>(&mut self, sort: Sort, names: impl Iterator<Item = &'n String> + Clone) {
        let is_long = names.clone().nth(MOST).is_some();
        self.done.is_cut |= is_long;
        let typed = self.typed.clone();
        let fits = |name: &&String| {
            !is_long || name.get(..typed.len()).is_some_and(|head| head.to_lowercase() == typed)
        };
        for name in names.filter(fits).take(MOST) {
            let label = if matches!(sort, Sort::State | Sort::Membrane) {
                print::id(name)
            } else {
                print::name(name)
            };
            self.push(Completion {
                label: label.into_owned(),
                sort: Some(sort),
                detail: None,
                snippet: None,
            });
        }
    }
}
