//! From plain data to the protocol's types.

use std::collections::HashMap;

use memsyn_core::diagnostic::{Code, Diagnostic, Severity};
use memsyn_core::text::{Edit, Span};
use tower_lsp::lsp_types::{self as lsp, SemanticTokenType, SymbolKind};

use super::abilities::Abilities;
use super::documents::Snapshot;
use crate::ide::actions;
use crate::ide::completion::Completions;
use crate::ide::highlighting::Colour;
use crate::ide::outline::Entry;
use crate::ide::symbols::Sort;

pub fn location(snapshot: &Snapshot, span: Span) -> lsp::Location {
    lsp::Location::new(snapshot.uri.clone(), snapshot.positions.range(span))
}

pub fn diagnostic(snapshot: &Snapshot, it: &Diagnostic, abilities: &Abilities) -> lsp::Diagnostic {
    let related = it.related.iter().map(|(span, note)| lsp::DiagnosticRelatedInformation {
        location: location(snapshot, *span),
        message: note.clone(),
    });
    lsp::Diagnostic {
        range: snapshot.positions.range(it.span),
        severity: Some(match it.code.severity() {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Note => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(it.code.name().into())),
        source: Some("memsyn".into()),
        message: it
            .hint
            .as_ref()
            .map_or_else(|| it.message.clone(), |hint| format!("{}\nhelp: {hint}", it.message)),
        related_information: (abilities.related_information && !it.related.is_empty())
            .then(|| related.collect()),
        tags: (abilities.tags && matches!(it.code, Code::UnusedAction | Code::DeadRule))
            .then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

pub fn text_edit(snapshot: &Snapshot, edit: Edit) -> lsp::TextEdit {
    lsp::TextEdit::new(snapshot.positions.range(edit.span), edit.text)
}

/// Tied to the snapshot's version where the client allows, so that it cannot hit a later text.
pub fn workspace_edit(
    snapshot: &Snapshot,
    edits: Vec<Edit>,
    abilities: &Abilities,
) -> lsp::WorkspaceEdit {
    let edits = edits.into_iter().map(|edit| text_edit(snapshot, edit));
    if !abilities.versioned_edits {
        return lsp::WorkspaceEdit::new(HashMap::from([(snapshot.uri.clone(), edits.collect())]));
    }
    let text_document =
        lsp::OptionalVersionedTextDocumentIdentifier::new(snapshot.uri.clone(), snapshot.version);
    let change =
        lsp::TextDocumentEdit { text_document, edits: edits.map(lsp::OneOf::Left).collect() };
    lsp::WorkspaceEdit {
        document_changes: Some(lsp::DocumentChanges::Edits(vec![change])),
        ..Default::default()
    }
}

/// A client that asks `while_typing` may take the first item at the end of a line. Any word can be a
/// new name, so the word itself then comes first.
pub fn completions(
    snapshot: &Snapshot,
    found: Completions,
    while_typing: bool,
    abilities: &Abilities,
) -> lsp::CompletionList {
    let range = snapshot.positions.range(found.replaces);
    let (mut items, is_quoted) = (Vec::new(), snapshot.tree.slice(found.replaces).starts_with('"'));
    let typed = snapshot.tree.slice(found.replaces);
    if while_typing
        && !typed.is_empty()
        && !is_quoted
        && found.items.iter().any(|it| it.sort.is_some())
    {
        items.push(lsp::CompletionItem {
            label: typed.into(),
            kind: Some(lsp::CompletionItemKind::TEXT),
            detail: Some("as typed".into()),
            preselect: Some(true),
            sort_text: Some("0000".into()),
            text_edit: Some(lsp::TextEdit::new(range, typed.into()).into()),
            ..Default::default()
        });
    }
    for (rank, it) in (1..).zip(found.items) {
        let snippet = it.snippet.filter(|_| abilities.snippets);
        // A template that does not start with its label is nothing without its snippet.
        if snippet.is_none() && it.snippet.is_some_and(|template| !template.starts_with(&it.label))
        {
            continue;
        }
        let kind = match it.sort {
            None => lsp::CompletionItemKind::KEYWORD,
            Some(Sort::Block) => lsp::CompletionItemKind::CLASS,
            Some(Sort::Membrane) => lsp::CompletionItemKind::MODULE,
            Some(Sort::State) => lsp::CompletionItemKind::ENUM_MEMBER,
            Some(Sort::Action) => lsp::CompletionItemKind::FUNCTION,
            Some(Sort::Place) => lsp::CompletionItemKind::VARIABLE,
        };
        items.push(lsp::CompletionItem {
            kind: Some(kind),
            detail: it.detail.map(Into::into),
            filter_text: (!is_quoted)
                .then(|| it.label.trim_matches('"').to_owned())
                .filter(|bare| *bare != it.label),
            sort_text: Some(format!("{rank:04}")),
            insert_text_format: snippet.map(|_| lsp::InsertTextFormat::SNIPPET),
            text_edit: Some(
                lsp::TextEdit::new(range, snippet.unwrap_or(&it.label).to_owned()).into(),
            ),
            label: it.label,
            ..Default::default()
        });
    }
    // The next letter may complete the word, so the client must not just filter this list.
    lsp::CompletionList { is_incomplete: true, items }
}

pub fn action_kind(kind: actions::Kind) -> lsp::CodeActionKind {
    match kind {
        actions::Kind::QuickFix => lsp::CodeActionKind::QUICKFIX,
        actions::Kind::Refactoring => lsp::CodeActionKind::REFACTOR_REWRITE,
        actions::Kind::FixAll => lsp::CodeActionKind::new("source.fixAll.memsyn"),
    }
}

fn symbol_kind(sort: Sort) -> SymbolKind {
    match sort {
        Sort::Block => SymbolKind::CLASS,
        Sort::Membrane => SymbolKind::NAMESPACE,
        Sort::State => SymbolKind::CONSTANT,
        Sort::Action => SymbolKind::FUNCTION,
        Sort::Place => SymbolKind::VARIABLE,
    }
}

#[expect(deprecated, reason = "the struct has a deprecated field that must be filled")]
pub fn nested_symbol(snapshot: &Snapshot, entry: Entry) -> lsp::DocumentSymbol {
    lsp::DocumentSymbol {
        name: entry.name,
        detail: Some(entry.detail),
        kind: symbol_kind(entry.sort),
        tags: None,
        deprecated: None,
        range: snapshot.positions.range(entry.span),
        selection_range: snapshot.positions.range(entry.name_span),
        children: Some(
            entry.children.into_iter().map(|child| nested_symbol(snapshot, child)).collect(),
        ),
    }
}

#[expect(deprecated, reason = "the struct has a deprecated field that must be filled")]
pub fn flat_symbols(
    snapshot: &Snapshot,
    entries: Vec<Entry>,
    container: Option<&str>,
    into: &mut Vec<lsp::SymbolInformation>,
) {
    for Entry { name, sort, span, children, .. } in entries {
        let (kind, location, container_name) =
            (symbol_kind(sort), location(snapshot, span), container.map(Into::into));
        into.push(lsp::SymbolInformation {
            name: name.clone(),
            kind,
            tags: None,
            deprecated: None,
            location,
            container_name,
        });
        flat_symbols(snapshot, children, Some(&name), into);
    }
}

const COLOURS: [(Colour, SemanticTokenType); 8] = [
    (Colour::Keyword, SemanticTokenType::KEYWORD),
    (Colour::Number, SemanticTokenType::NUMBER),
    (Colour::Comment, SemanticTokenType::COMMENT),
    (Colour::Name(Sort::Block), SemanticTokenType::CLASS),
    (Colour::Name(Sort::Membrane), SemanticTokenType::NAMESPACE),
    (Colour::Name(Sort::State), SemanticTokenType::ENUM_MEMBER),
    (Colour::Name(Sort::Action), SemanticTokenType::FUNCTION),
    (Colour::Name(Sort::Place), SemanticTokenType::VARIABLE),
];

pub fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: COLOURS.map(|it| it.1).into(),
        token_modifiers: vec![lsp::SemanticTokenModifier::DECLARATION],
    }
}

pub fn semantic_tokens(
    snapshot: &Snapshot,
    tokens: Vec<(Span, Colour, bool)>,
) -> lsp::SemanticTokens {
    let (colours, mut last) = (COLOURS.map(|it| it.0), lsp::Position::default());
    let encode = |(span, colour, is_declaration): (Span, Colour, bool)| {
        let lsp::Range { start, end } = snapshot.positions.range(span);
        let before = std::mem::replace(&mut last, start);
        lsp::SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character
                - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type: colours.iter().take_while(|&&it| it != colour).count() as u32,
            token_modifiers_bitset: is_declaration.into(),
        }
    };
    lsp::SemanticTokens { result_id: None, data: tokens.into_iter().map(encode).collect() }
}
