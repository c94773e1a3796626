//! Reads a statement's words as lists of items.

use super::tree::{Role, Tree, Word};
use crate::model::{Count, Side};
use crate::text::Span;

/// `2*a in cell`, `a^2`, or a declared `p = 2`.
#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    pub name: &'a Word,
    pub count: Option<Count>,
    /// The `out`, or the membrane after `in`.
    pub target: Option<&'a Word>,
    pub span: Span,
}

/// The items among `words` whose names have this role.
pub fn items<'a>(tree: &'a Tree, words: &'a [Word], role: Role) -> impl Iterator<Item = Item<'a>> {
    let count = |word: &Word| tree.slice(word.span).parse().ok();
    words.iter().enumerate().filter(move |(_, word)| word.role == role).map(move |(at, name)| {
        let mut item = Item { name, count: None, target: None, span: name.span };
        if let Some(before) = words[..at].last().filter(|word| word.role == Role::CountBefore) {
            (item.count, item.span) = (count(before), before.span.to(name.span));
        }
        for word in &words[at + 1..] {
            match word.role {
                Role::CountAfter => item.count = count(word),
                Role::Out | Role::Target => item.target = Some(word),
                Role::In => {}
                _ => break,
            }
            item.span = item.span.to(word.span);
        }
        item
    })
}

/// One side of a transition or rule, as written.
#[derive(Clone, Copy, Debug)]
pub struct SideSyntax<'a> {
    pub side: Side,
    /// Its items and braces.
    pub words: &'a [Word],
    /// The end of what comes before the side and its arrow or keyword.
    pub preceded_at: u32,
}

impl SideSyntax<'_> {
    pub fn span(&self) -> Option<Span> {
        Some(self.words.first()?.span.to(self.words.last()?.span))
    }
}

/// The sides that a transition's words hold, in order.
pub fn sides(words: &[Word]) -> Vec<SideSyntax<'_>> {
    let opened = |word: &Word| match word.role {
        Role::Name => Some(Side::Takes),
        Role::Arrow => Some(Side::Gives),
        Role::If => Some(Side::Promoters),
        Role::Unless => Some(Side::Inhibitors),
        _ => None,
    };
    let side = |at: usize| {
        let side = opened(&words[at])?;
        let is_own = |word: &&Word| opened(word).is_none() && word.role != Role::Dissolves;
        let length = words[at + 1..].iter().take_while(is_own).count();
        Some(SideSyntax {
            side,
            words: &words[at + 1..][..length],
            preceded_at: words[at - 1].span.end,
        })
    };
    (1..words.len()).filter_map(side).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    Step,
    Forbid,
    Name,
}

/// One point of a run, as written.
#[derive(Clone, Copy, Debug)]
pub struct PointSyntax<'a> {
    pub kind: PointKind,
    pub words: &'a [Word],
    pub span: Span,
}

/// The whole points among the words of a `run` statement. A broken one may end in part of another.
pub fn points<'a>(tree: &'a Tree, words: &'a [Word]) -> impl Iterator<Item = PointSyntax<'a>> {
    let mut rest = words.get(1..).unwrap_or_default();
    std::iter::from_fn(move || {
        let kind = match rest.first()?.role {
            Role::At => PointKind::Name,
            Role::Bang => PointKind::Forbid,
            _ => PointKind::Step,
        };
        let first = usize::from(kind != PointKind::Step);
        let is_braced = tree.slice(rest.get(first)?.span) == "{";
        let is_last = |word: &Word| match is_braced {
            true => word.role == Role::Brace && tree.slice(word.span) == "}",
            false => word.role != Role::CountBefore,
        };
        let (words, after) = rest.split_at(first + 1 + rest[first..].iter().position(is_last)?);
        rest = after;
        Some(PointSyntax { kind, words, span: words[0].span.to(words[words.len() - 1].span) })
    })
}
