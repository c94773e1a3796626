//! What may be typed next.
//!
//! The context comes from the current tree. The names come from a lowered document that may be a
//! few edits old, so that completion never waits for a large file.

mod context;
mod list;
mod steps;
mod templates;

use memsyn_core::document::Document;
use memsyn_core::report::Analysis;
use memsyn_core::syntax::{BlockOutline, Kind, Outline, Role, Tree};
use memsyn_core::text::{Span, line_start};

pub use list::Completions;

use context::Context;
use list::List;
use templates::BLOCKS;

/// `is_unasked` says that a typed character called for the list, rather than the user.
/// `analysis` may be of an earlier text; it tells which steps can fire in a run.
pub fn complete(
    tree: &Tree,
    known: &Document,
    analysis: Option<&Analysis>,
    offset: usize,
    is_unasked: bool,
) -> Completions {
    let text = &tree.text;
    let line = Span::new(line_start(text, offset), offset);
    if tree.comments_in(line).iter().any(|comment| comment.touches(offset)) {
        return Completions::default();
    }
    let start = word_start(text, line);
    let mut list = List::new(text, Span::new(start, offset));
    // An editor closes a quote as it is typed, and the name brings its own.
    if let Some((_, word)) = tree
        .word_at(offset)
        .filter(|it| it.1.span.start as usize == start && text[start..offset].starts_with('"'))
    {
        list.done.replaces.end = word.span.end;
    }
    let outline = Outline::of(tree);
    let statement = start
        .checked_sub(1)
        .and_then(|before| tree.statement_before(before))
        .filter(|&at| goes_on(tree, at, start));
    let has_just_opened =
        start == offset && text[..offset].trim_end_matches([' ', '\t']).ends_with('{');
    if (is_unasked || has_just_opened) && statement.is_none() {
        return list.done;
    }
    let block = outline
        .block_at(statement.map_or(offset, |at| tree.statements[at].span.start as usize))
        .map(|at| &outline.blocks[at]);
    // A header that has no body yet is not something to be inside of.
    let is_inside = |block: &&BlockOutline| {
        let brace = |at: Option<usize>| at.map(|at| tree.statements[at].span.start as usize);
        statement.is_some()
            || (brace(block.body.begin).is_some_and(|at| at < start)
                && brace(block.body.end).is_none_or(|at| offset <= at))
    };
    let Some(block) = block.filter(is_inside) else {
        list.templates(BLOCKS.iter());
        return list.finish(&text[start..offset]);
    };
    let named = |role| {
        tree.word_with(block.body.header, role)
            .and_then(|word| known.blocks.iter().find(|it| it.name() == tree.name(word)))
    };
    let at = statement.or(tree.statement_before(offset)).unwrap_or(0);
    let is_past_body =
        tree.statements[at].kind == Kind::End && tree.statements[at].span.end as usize <= start;
    let membrane = block
        .membrane_of(at)
        .and_then(|it| if is_past_body { block.membranes[it].parent } else { Some(it) });
    let membrane = membrane
        .and_then(|it| tree.word_with(block.membranes[it].header, Role::Name))
        .map(|word| tree.name(word).into_owned());
    let context = Context {
        tree,
        known,
        analysis,
        kind: block.kind,
        own: named(Role::Name),
        spec: named(Role::Spec),
        membrane,
        start,
    };
    match statement {
        Some(at) => context.within(at, &mut list),
        None => context.at_start(&mut list),
    }
    list.finish(&text[start..offset])
}

/// Where the word that ends at the cursor starts; at its quote, if that is still open.
fn word_start(text: &str, line: Span) -> usize {
    let (mut quote, mut is_escaped) = (None, false);
    for (at, character) in text[line.range()].char_indices() {
        if character == '"' && !is_escaped {
            quote = if quote.is_some() { None } else { Some(at) };
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    let stem = text[line.range()]
        .trim_end_matches(|it: char| it.is_alphanumeric() || it == '_' || it == '\'');
    line.start as usize + quote.unwrap_or(stem.len())
}

/// Whether a word at `start` would be part of the statement, which starts before it.
fn goes_on(tree: &Tree, at: usize, start: usize) -> bool {
    let statement = tree.statements[at];
    let gap = &tree.text[(statement.span.end as usize).min(start)..start];
    let is_broken_off = gap.contains(';')
        || (gap.contains(['\n', '\r']) && !tree.slice(statement.span).ends_with(','));
    !matches!(statement.kind, Kind::Begin | Kind::End) && !is_broken_off
}
