//! The requests that need only a snapshot. They run off the runtime.

use std::sync::PoisonError;

use memsyn_core::report::Analysis;
use memsyn_core::syntax::{self, Kind, Outline};
use memsyn_core::text::{Edit, Span, difference, disjoint, lines};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::abilities::Abilities;
use super::documents::Snapshot;
use super::foreign::is_foreign;
use super::scheduler::failed;
use super::to_proto;
use crate::ide::symbols::{self, Occurrence, Symbol};
use crate::ide::{completion, highlighting, hover, inlay_hints, outline};

/// Up to this many bytes, a text is lowered in about a millisecond.
pub const SMALL: usize = 200_000;

fn symbol(snapshot: &Snapshot, position: Position) -> Option<Symbol> {
    symbols::symbol_at(&snapshot.document(), snapshot.positions.offset(position))
}

fn occurrences(snapshot: &Snapshot, position: Position) -> Option<Vec<Occurrence>> {
    Some(symbols::occurrences(&snapshot.document(), &symbol(snapshot, position)?))
}

pub fn hover(
    snapshot: &Snapshot,
    analysis: &Analysis,
    position: Position,
    abilities: &Abilities,
) -> Option<Hover> {
    let (span, value) =
        hover::hover(analysis, snapshot.positions.offset(position), abilities.markdown)?;
    let kind = if abilities.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(snapshot.positions.range(span)),
    })
}

pub fn is_in_run(snapshot: &Snapshot, position: Position) -> bool {
    let statement = snapshot.tree.statement_before(snapshot.positions.offset(position));
    statement.is_some_and(|at| snapshot.tree.statements[at].kind == Kind::Run)
}

pub fn completion(
    snapshot: &Snapshot,
    position: Position,
    trigger: Option<CompletionTriggerKind>,
    abilities: &Abilities,
) -> Option<CompletionResponse> {
    if is_foreign(&snapshot.uri) {
        return None;
    }
    let recent = snapshot.recent_document().filter(|_| snapshot.tree.text.len() > SMALL);
    let offset = snapshot.positions.offset(position).min(snapshot.tree.text.len());
    let with_runs =
        snapshot.history.with_runs.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let found = completion::complete(
        &snapshot.tree,
        &recent.unwrap_or_else(|| snapshot.document()),
        with_runs.as_deref(),
        offset,
        trigger == Some(CompletionTriggerKind::TRIGGER_CHARACTER),
    );
    Some(to_proto::completions(snapshot, found, trigger.is_some(), abilities).into())
}

pub fn definition(snapshot: &Snapshot, position: Position) -> Option<GotoDefinitionResponse> {
    Some(
        to_proto::location(
            snapshot,
            symbols::definition(&snapshot.document(), &symbol(snapshot, position)?)?,
        )
        .into(),
    )
}

pub fn references(
    snapshot: &Snapshot,
    position: Position,
    with_declarations: bool,
) -> Option<Vec<Location>> {
    let all = occurrences(snapshot, position)?
        .into_iter()
        .filter(|it| with_declarations || !it.is_declaration);
    Some(all.map(|it| to_proto::location(snapshot, it.span)).collect())
}

pub fn highlights(snapshot: &Snapshot, position: Position) -> Option<Vec<DocumentHighlight>> {
    let highlight = |it: Occurrence| DocumentHighlight {
        range: snapshot.positions.range(it.span),
        kind: Some(if it.is_declaration {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    Some(occurrences(snapshot, position)?.into_iter().map(highlight).collect())
}

pub fn prepare_rename(snapshot: &Snapshot, position: Position) -> Option<PrepareRenameResponse> {
    let Symbol { span, name, .. } = symbol(snapshot, position)?;
    Some(PrepareRenameResponse::RangeWithPlaceholder {
        range: snapshot.positions.range(span),
        placeholder: name,
    })
}

pub fn rename(
    snapshot: &Snapshot,
    position: Position,
    name: &str,
    abilities: &Abilities,
) -> Option<Result<WorkspaceEdit>> {
    let edits = symbols::rename(&snapshot.document(), &symbol(snapshot, position)?, name);
    Some(edits.map(|edits| to_proto::workspace_edit(snapshot, edits, abilities)).map_err(failed))
}

pub fn document_symbols(
    snapshot: &Snapshot,
    abilities: &Abilities,
) -> Option<DocumentSymbolResponse> {
    let entries = outline::symbols(&snapshot.tree, &Outline::of(&snapshot.tree));
    if abilities.nested_symbols {
        return Some(DocumentSymbolResponse::Nested(
            entries.into_iter().map(|it| to_proto::nested_symbol(snapshot, it)).collect(),
        ));
    }
    let mut flat = Vec::new();
    to_proto::flat_symbols(snapshot, entries, None, &mut flat);
    Some(DocumentSymbolResponse::Flat(flat))
}

pub fn folding(snapshot: &Snapshot) -> Option<Vec<FoldingRange>> {
    let fold = |(span, is_comment): (Span, bool)| {
        let Range { start, end } = snapshot.positions.range(span);
        // A closing brace stays in view.
        let end_line =
            end.line.checked_sub(u32::from(!is_comment)).filter(|&line| line > start.line)?;
        Some(FoldingRange {
            start_line: start.line,
            end_line,
            kind: is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        })
    };
    Some(
        outline::folds(&snapshot.tree, &Outline::of(&snapshot.tree))
            .into_iter()
            .filter_map(fold)
            .collect(),
    )
}

pub fn semantic_tokens(snapshot: &Snapshot, range: Option<Range>) -> Option<SemanticTokens> {
    let within = range
        .map_or(Span::new(0, snapshot.tree.text.len()), |range| snapshot.positions.span(range));
    Some(to_proto::semantic_tokens(snapshot, highlighting::tokens(&snapshot.tree, within)))
}

/// Line by line where the lines correspond, so that the cursor and marks stay where they are.
pub fn formatting(snapshot: &Snapshot, options: &FormattingOptions) -> Option<Vec<TextEdit>> {
    if is_foreign(&snapshot.uri) {
        return None;
    }
    let indent = if options.insert_spaces {
        " ".repeat(options.tab_size.clamp(1, 16) as usize)
    } else {
        "\t".into()
    };
    let (old, new) = (&snapshot.tree.text, syntax::format(&snapshot.tree, &indent)?);
    let is_text = |line: &(usize, &str)| !line.1.trim().is_empty();
    let starts = |text: &str| -> Vec<usize> {
        [0].into_iter()
            .chain(lines(text).filter(is_text).skip(1).map(|it| it.0))
            .chain([text.len()])
            .collect()
    };
    let (mut from, mut to) = (starts(old), starts(&new));
    if from.len() != to.len() {
        (from, to) = (vec![0, old.len()], vec![0, new.len()]);
    }
    let edit = |(from, to): (&[usize], &[usize])| {
        let (span, text) = difference(&old[from[0]..from[1]], &new[to[0]..to[1]]);
        let span = Span::new(from[0] + span.start as usize, from[0] + span.end as usize);
        (span.start < span.end || !text.is_empty()).then(|| Edit::new(span, text))
    };
    let edits = disjoint(from.windows(2).zip(to.windows(2)).filter_map(edit).collect());
    Some(edits.into_iter().map(|edit| to_proto::text_edit(snapshot, edit)).collect())
}

pub fn inlay_hints(
    snapshot: &Snapshot,
    analysis: &Analysis,
    range: Range,
) -> Option<Vec<InlayHint>> {
    let hint = |(offset, label): (usize, String)| InlayHint {
        position: snapshot.positions.position(offset),
        label: label.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    Some(
        inlay_hints::markings(analysis, snapshot.positions.span(range))
            .into_iter()
            .map(hint)
            .collect(),
    )
}
