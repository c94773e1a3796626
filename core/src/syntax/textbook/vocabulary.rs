//! The names of one block, which say whether `ab` is one object or two.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::pieces::Piece;
use crate::model::Names;
use crate::syntax::tree::{Kind, Role, Tree};
use crate::text::Span;

/// A word of up to so many letters is split even if only half of them are known as objects.
const SHORT: usize = 3;

#[derive(Default)]
pub(super) struct Vocabulary {
    /// Those of statements that parse.
    words: FxHashSet<String>,
    /// Those that stand alone anywhere.
    letters: FxHashSet<char>,
    rules: Names,
    last_number: usize,
}

impl Vocabulary {
    pub fn of<'a>(
        tree: &Tree,
        statements: Range<usize>,
        broken: impl Iterator<Item = &'a [(Piece, Span)]>,
    ) -> Self {
        let (mut known, mut rules) = (Self::default(), Vec::new());
        for at in statements.filter(|&at| tree.statements[at].kind != Kind::Arc) {
            let statement = tree.statements[at];
            for word in tree.words_of(at) {
                match (word.role, statement.kind) {
                    (Role::Name, Kind::Transition(_)) => rules.push(tree.slice(word.span)),
                    (Role::Element, _) | (Role::Name, Kind::Place) if !statement.is_broken => {
                        known.letters.extend(tree.slice(word.span).parse::<char>());
                        known.words.insert(tree.slice(word.span).into());
                    }
                    _ => {}
                }
            }
        }
        for pieces in broken {
            for (at, (piece, _)) in pieces.iter().enumerate() {
                match (piece, pieces.get(at + 1)) {
                    (Piece::Name(name), Some((Piece::Mark(':'), _))) => rules.push(name),
                    (Piece::Name(name), _) => known.letters.extend(name.parse::<char>()),
                    _ => {}
                }
            }
        }
        Self { rules: rules.into_iter().collect(), ..known }
    }

    /// The objects that a word stands for.
    pub fn split(&self, word: &str) -> Vec<String> {
        let (all, known) =
            (word.chars().count(), word.chars().filter(|it| self.letters.contains(it)).count());
        let is_string = word.chars().all(char::is_alphabetic)
            && !self.words.contains(word)
            && (known == all || (all <= SHORT && 2 * known >= all));
        if is_string { word.chars().map(Into::into).collect() } else { vec![word.into()] }
    }

    /// `r1`, `r2`, …, passing over those that are taken.
    pub fn fresh_rule(&mut self, initial: char) -> String {
        loop {
            self.last_number += 1;
            let name = format!("{initial}{}", self.last_number);
            if !self.rules.contains(&name) {
                return name;
            }
        }
    }
}
