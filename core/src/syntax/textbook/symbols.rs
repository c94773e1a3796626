//! The Greek letters that mean something in papers, and are only names here.

use crate::model::Side;
use crate::syntax::items::{Item, items, sides};
use crate::syntax::outline::BlockOutline;
use crate::syntax::tree::{Kind, Role, Tree, Word};
use crate::text::Edit;

/// What papers write for the empty multiset.
pub const EMPTY_SYMBOLS: [&str; 4] = ["λ", "ε", "ϵ", "𝜆"];

/// What they write for dissolution.
pub const DISSOLUTION_SYMBOL: &str = "δ";

/// The edits that take each unquoted `λ` or `ε` out of a system's statement. One that stands alone
/// becomes `{}`.
pub fn without_empty_symbols(tree: &Tree, at: usize) -> Vec<Edit> {
    let (statement, words) = (tree.statements[at], tree.words_of(at));
    let is_empty = |word: &Word| EMPTY_SYMBOLS.contains(&tree.slice(word.span));
    let lists = match statement.kind {
        _ if statement.is_broken || !words.iter().any(is_empty) => Vec::new(),
        Kind::Objects => vec![words],
        _ => sides(words).into_iter().map(|side| side.words).collect(),
    };
    let edit = |words: &[Word]| {
        let items: Vec<_> = items(tree, words, Role::Element).collect();
        let span = items.first()?.span.to(items.last()?.span);
        let kept = items.iter().filter(|it| !is_empty(it.name)).map(|it| tree.slice(it.span));
        let kept: Vec<&str> = kept.collect();
        let has_braces = words.iter().any(|it| it.role == Role::Brace);
        let text = if kept.is_empty() && !has_braces { "{}".into() } else { kept.join(", ") };
        (kept.len() < items.len() && tree.comments_in(span).is_empty())
            .then(|| Edit::new(span, text))
    };
    lists.into_iter().filter_map(edit).collect()
}

/// The edit that turns an unquoted `δ` on a rule's right side into `dissolves`, unless its membrane
/// is the outermost.
pub fn with_dissolution(tree: &Tree, block: &BlockOutline, at: usize) -> Option<Edit> {
    block.membranes[block.membrane_of(at)?].parent?;
    let words = tree.words_of(at);
    let is_whole =
        !tree.statements[at].is_broken && words.iter().all(|it| it.role != Role::Dissolves);
    let side = sides(words).into_iter().find(|it| it.side == Side::Gives && is_whole)?;
    let (all, span) = (Vec::from_iter(items(tree, side.words, Role::Element)), side.span()?);
    let is_symbol = |it: &&Item| tree.slice(it.span) == DISSOLUTION_SYMBOL;
    all.iter().find(is_symbol).filter(|_| tree.comments_in(span).is_empty())?;
    let kept: Vec<&str> =
        all.iter().filter(|it| !is_symbol(it)).map(|it| tree.slice(it.span)).collect();
    Some(Edit::new(
        span,
        if kept.is_empty() { "{}".into() } else { kept.join(", ") } + " dissolves",
    ))
}
