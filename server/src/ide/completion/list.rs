//! The list of completions as it is built.

use std::collections::HashSet;

use memsyn_core::syntax::print;
use memsyn_core::text::Span;

use super::templates::Template;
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

    /// Editors take the first item when a line is ended, so where the word may be whole as it
    /// stands, nothing is offered.
    pub fn finish(mut self, word: &str) -> Completions {
        let longer: Vec<&str> =
            self.done.items.iter().filter_map(|it| it.label.strip_prefix(word)).collect();
        let is_known = longer.contains(&"");
        // People number their names: `busy` is no start of `busy2`, though `q` is one of `q0`.
        let is_stem = word.chars().nth(1).is_some()
            && !longer.is_empty()
            && longer.iter().all(|rest| !rest.contains(char::is_alphabetic));
        if !word.is_empty() && (is_known || is_stem) {
            self.done.items.clear();
        }
        self.done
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

    pub fn steps(&mut self, steps: Vec<String>) {
        for label in steps {
            self.push(Completion {
                label,
                sort: Some(Sort::Action),
                detail: Some("can fire here"),
                snippet: None,
            });
        }
    }

    /// Clients filter a whole list themselves; only one that is too long is filtered here.
    pub fn names<'n>(&mut self, sort: Sort, names: impl Iterator<Item = &'n String> + Clone) {
        let is_long = names.clone().nth(MOST).is_some();
        let typed = self.typed.clone();
        let fits = |name: &&String| {
            !is_long || name.get(..typed.len()).is_some_and(|head| head.to_lowercase() == typed)
        };
        // The word itself is wanted even in a list that is cut short.
        let same = names.clone().filter(|name| is_long && name.eq_ignore_ascii_case(&typed));
        for name in same.chain(names.filter(fits).take(MOST)) {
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

#[derive(Clone, Debug)]
pub struct Completion {
    pub label: String,
    /// `None` for a keyword.
    pub sort: Option<Sort>,
    pub detail: Option<&'static str>,
    /// With tab stops, for clients that take them.
    pub snippet: Option<&'static str>,
}

#[derive(Debug, Default)]
pub struct Completions {
    /// The part of a word that has been typed.
    pub replaces: Span,
    pub items: Vec<Completion>,
}
