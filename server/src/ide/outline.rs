//! The document's symbols and foldable ranges.

use memsyn_core::syntax::{BlockOutline, Body, Kind, Outline, Tree};
use memsyn_core::text::{Span, line_start, next_line};

use super::symbols::{Sort, classify};

/// Protocol messages nest with the symbols, and JSON readers give up at about 128 levels.
const DEEPEST: usize = 30;

#[derive(Debug)]
pub struct Entry {
    pub name: String,
    pub sort: Sort,
    /// The keyword that declares it.
    pub detail: String,
    pub span: Span,
    pub name_span: Span,
    pub children: Vec<Entry>,
}

fn extent(tree: &Tree, body: &Body, fallback: Span) -> Span {
    tree.statements[body.header].span.to(body.end.map_or(fallback, |end| tree.statements[end].span))
}

/// Blocks, their membranes, and what is declared in those. States are left out, as there can be a million.
pub fn symbols(tree: &Tree, outline: &Outline) -> Vec<Entry> {
    outline.blocks.iter().filter_map(|block| block_entry(tree, block)).collect()
}

fn declared(tree: &Tree, at: usize) -> impl Iterator<Item = Entry> {
    let (statement, words) = (tree.statements[at], tree.words_of(at));
    words.iter().filter_map(move |word| {
        let (sort, _) = classify(statement.kind, word).filter(|it| it.1)?;
        let name = Some(tree.name(word))
            .filter(|it| !it.trim().is_empty())
            .unwrap_or(tree.slice(word.span).into())
            .into_owned();
        let span =
            if matches!(statement.kind, Kind::Transition(_)) { statement.span } else { word.span };
        Some(Entry {
            name,
            sort,
            detail: tree.slice(words[0].span).to_owned(),
            span,
            name_span: word.span,
            children: Vec::new(),
        })
    })
}

fn block_entry(tree: &Tree, block: &BlockOutline) -> Option<Entry> {
    let mut top = Entry { span: block.span, ..declared(tree, block.body.header).next()? };
    let mut contents: Vec<Vec<Entry>> = block.membranes.iter().map(|_| Vec::new()).collect();
    for at in block.statements.clone().filter(|&at| {
        !tree.statements[at].kind.is_header()
            && !matches!(tree.statements[at].kind, Kind::Arc | Kind::Run)
    }) {
        block
            .membrane_of(at)
            .map_or(&mut top.children, |it| &mut contents[it])
            .extend(declared(tree, at));
    }
    for (index, body) in block.membranes.iter().enumerate().rev() {
        let mut children = std::mem::take(&mut contents[index]);
        children.sort_by_key(|it| it.span);
        let above: Vec<usize> =
            std::iter::successors(body.parent, |&it| block.membranes[it].parent).collect();
        let parent = above.get(above.len().saturating_sub(DEEPEST));
        let entry = declared(tree, body.header).next().map(|it| Entry {
            span: extent(tree, body, block.span),
            children,
            ..it
        });
        parent.map_or(&mut top.children, |&it| &mut contents[it]).extend(entry);
    }
    top.children.sort_by_key(|it| it.span);
    Some(top)
}

/// Each span with whether it is a run of comments. A body's span ends with its closing brace.
pub fn folds(tree: &Tree, outline: &Outline) -> Vec<(Span, bool)> {
    let bodies = outline.blocks.iter().flat_map(|block| {
        block.membranes.iter().chain([&block.body]).map(|it| extent(tree, it, block.span))
    });
    let text = &tree.text;
    let stands_alone = |span: &Span| {
        text[line_start(text, span.start as usize)..span.start as usize].trim().is_empty()
    };
    let comments: Vec<Span> = tree.comments.iter().copied().filter(stands_alone).collect();
    let runs = comments
        .chunk_by(|a, b| next_line(text, a.end as usize) == line_start(text, b.start as usize));
    let mut folds: Vec<_> = bodies
        .map(|span| (span, false))
        .chain(runs.map(|run| (run[0].to(run[run.len() - 1]), true)))
        .collect();
    folds.sort_unstable();
    folds
}
