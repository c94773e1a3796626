//! Notation from books and papers, such as `r₁: a²b → (c, out)`, and how it is written here.
//!
//! None of it is part of the language. A statement that does not parse is read once more, leniently,
//! and what that finds becomes its error, with the statement's proper spelling as the fix.

mod pieces;
mod reader;
mod strays;
mod symbols;
mod vocabulary;

use std::ops::Range;

pub use symbols::{DISSOLUTION_SYMBOL, EMPTY_SYMBOLS, with_dissolution, without_empty_symbols};

use super::lookalikes::diagnose;
use super::outline::{BlockOutline, Outline};
use super::tree::{BlockKind, Role, SyntaxError, Tree};
use crate::model::Notation;
use crate::text::{Edit, Span, apply, disjoint, excerpt, line_start, newline_of};
use reader::Reading;
use vocabulary::Vocabulary;

/// Longer statements come from no book.
const LONGEST: usize = 2_000;
/// The broken statements of one block that are read again for their errors. Nobody reads more.
const MOST_DIAGNOSED: usize = 500;

/// All syntax errors of a text, with those about such notation put in the parser's place.
pub fn errors(tree: &Tree, outline: &Outline) -> Vec<SyntaxError> {
    if tree.errors.is_empty() && outline.errors.is_empty() {
        return Vec::new();
    }
    let readings = readings(tree, outline, MOST_DIAGNOSED);
    let better = |error: &SyntaxError| {
        let at = tree.statement_before(error.span.start as usize)?;
        let (_, reading) = &readings[readings.binary_search_by_key(&at, |it| it.0).ok()?];
        (!is_cured(tree, at, error)).then(|| error_of(tree, at, reading))
    };
    let mut all: Vec<_> =
        tree.errors.iter().map(|it| better(it).unwrap_or_else(|| it.clone())).collect();
    let strays = strays::errors(tree, outline, &readings);
    let is_replaced = |it: &&SyntaxError| strays.iter().any(|stray| stray.span == it.span);
    all.extend(outline.errors.iter().filter(|it| !is_replaced(it)).cloned());
    all.extend(strays);
    all
}

/// The text with all such notation rewritten, if it has any.
pub fn rewritten(tree: &Tree) -> Option<String> {
    let passes: [fn(&Tree, &Outline) -> Vec<Edit>; 5] = [
        |tree, outline| {
            let readings = readings(tree, outline, usize::MAX);
            readings.iter().map(|(at, reading)| edit_of(tree, *at, reading)).collect()
        },
        |tree, _| {
            let broken = tree.statements.iter().filter(|it| it.is_broken);
            broken.filter_map(|it| Some(diagnose(&tree.text, it.span)?.fix?.1)).collect()
        },
        |tree, outline| {
            strays::errors(tree, outline, &[])
                .into_iter()
                .filter_map(|it| Some(it.fix?.1))
                .collect()
        },
        |tree, outline| {
            in_systems(outline).flat_map(|(_, at)| without_empty_symbols(tree, at)).collect()
        },
        |tree, outline| {
            in_systems(outline)
                .filter_map(|(block, at)| with_dissolution(tree, block, at))
                .collect()
        },
    ];
    let mut changed: Option<Tree> = None;
    for pass in passes {
        let tree = changed.as_ref().unwrap_or(tree);
        let edits = disjoint(pass(tree, &Outline::of(tree)));
        if !edits.is_empty() {
            changed = Some(Tree::parse(apply(&tree.text, &edits)));
        }
    }
    changed.map(|tree| tree.text)
}

fn in_systems(outline: &Outline) -> impl Iterator<Item = (&BlockOutline, usize)> {
    let systems = outline.blocks.iter().filter(|it| it.kind == BlockKind::Net(Notation::System));
    systems.flat_map(|it| it.statements.clone().map(move |at| (it, at)))
}

/// The broken statements that make sense to the lenient reader, in order: up to `most` in each block.
fn readings(tree: &Tree, outline: &Outline, most: usize) -> Vec<(usize, Reading)> {
    let blocks = outline.blocks.iter().map(|it| (it.statements.clone(), Some(it)));
    let strays = strays::runs(tree, outline).into_iter().map(|run| (run, None));
    let mut readings = Vec::new();
    for (statements, block) in blocks.chain(strays) {
        let broken = broken(tree, statements.clone()).take(most);
        let broken: Vec<_> =
            broken.map(|at| (at, pieces::of(tree, tree.statements[at].span))).collect();
        if broken.is_empty() {
            continue;
        }
        let mut vocabulary = Vocabulary::of(tree, statements, broken.iter().map(|it| &it.1[..]));
        for (at, pieces) in &broken {
            let only_child = block.and_then(|block| {
                let own = block.membrane_of(*at)?;
                let mut children = block.membranes.iter().filter(|it| it.parent == Some(own));
                let child = children.next().filter(|_| children.next().is_none())?;
                Some(tree.slice(tree.word_with(child.header, Role::Name)?.span))
            });
            let reading =
                reader::read(pieces, block.map(|it| it.kind), only_child, &mut vocabulary);
            readings.extend(reading.map(|it| (*at, it)));
        }
    }
    readings.sort_by_key(|it| it.0);
    readings
}

fn broken(tree: &Tree, statements: Range<usize>) -> impl Iterator<Item = usize> {
    statements.filter(|&at| {
        let statement = tree.statements[at];
        statement.is_broken
            && !statement.kind.is_header()
            && statement.span.range().len() <= LONGEST
    })
}

/// Whether the parser's own, smaller fix is all that the statement needs.
fn is_cured(tree: &Tree, at: usize, error: &SyntaxError) -> bool {
    let span = tree.statements[at].span;
    error.fix.as_ref().filter(|fix| span.contains(fix.1.span)).is_some_and(|(_, edit)| {
        let around = [Span { end: edit.span.start, ..span }, Span { start: edit.span.end, ..span }];
        Tree::parse(around.map(|it| tree.slice(it)).join(&edit.text)).errors.is_empty()
    })
}

fn error_of(tree: &Tree, at: usize, reading: &Reading) -> SyntaxError {
    let message: Vec<&str> = reading.habits.iter().map(|it| it.0.correction()).collect();
    let (proper, edit) = (reading.statements.join("; "), edit_of(tree, at, reading));
    SyntaxError::new(reading.habits[0].1, message.join("\n"))
        .hint(format!("write `{}`", excerpt(&proper)))
        .fix(format!("Rewrite as `{}`", excerpt(&proper)), edit.span, edit.text)
}

/// Comments inside the statement move above it.
fn edit_of(tree: &Tree, at: usize, reading: &Reading) -> Edit {
    let (text, span) = (&tree.text, tree.statements[at].span);
    let before = &text[line_start(text, span.start as usize)..span.start as usize];
    let line_break =
        [newline_of(text), &before[..before.len() - before.trim_start().len()]].concat();
    let comments = tree.comments_in(span).iter().map(|&it| [tree.slice(it), &line_break].concat());
    let statements =
        reading.statements.join(if before.trim().is_empty() { &line_break } else { "; " });
    Edit::new(span, comments.collect::<String>() + &statements)
}
