//! What the client can do, and what we tell it that we can.

use memsyn_core::limits;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::positions::Unit;
use super::to_proto;
use crate::ide::actions;

pub const GENERATE: &str = "memsyn.generate";
pub const APPLY: &str = "memsyn.applyAction";
pub const REVEAL: &str = "memsyn.reveal";

/// `budget` among the settings, in millions of operations.
pub fn budget_in(settings: &Value) -> Option<u64> {
    let limits = settings.get("memsyn").unwrap_or(settings).get("limits")?;
    Some(limits.get("budget")?.as_f64().filter(|&it| it >= 1.0)? as u64)
        .map(|it| it.saturating_mul(1_000_000))
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Abilities {
    pub unit: Unit,
    pub pulls_diagnostics: bool,
    pub related_information: bool,
    pub tags: bool,
    /// Otherwise it takes only commands in place of code actions.
    pub action_literals: bool,
    pub markdown: bool,
    pub snippets: bool,
    pub nested_symbols: bool,
    pub versioned_edits: bool,
    pub applies_edits: bool,
    pub creates_files: bool,
    pub resolves_edits: bool,
    pub prepares_rename: bool,
    pub progress: bool,
    pub shows_documents: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub budget: u64,
}

impl Abilities {
    pub fn of(params: &InitializeParams) -> Self {
        // The transport has put them there.
        let client = params.capabilities.experimental.clone().unwrap_or_default();
        let options = params.initialization_options.clone().unwrap_or_default();
        let is_on = |path: &str| client.pointer(path) == Some(&Value::Bool(true));
        let has = |path: &str| client.pointer(path).is_some_and(Value::is_object);
        let list = |path: &str| {
            client
                .pointer(path)
                .and_then(Value::as_array)
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
        };
        let unit = list("/general/positionEncodings").find_map(|name| match name {
            "utf-8" => Some(Unit::Utf8),
            "utf-16" => Some(Unit::Utf16),
            "utf-32" => Some(Unit::Utf32),
            _ => None,
        });
        let pulls_diagnostics = has("/textDocument/diagnostic") && options["diagnostics"] != "push";
        Self {
            unit: unit.unwrap_or_default(),
            pulls_diagnostics,
            related_information: pulls_diagnostics
                || is_on("/textDocument/publishDiagnostics/relatedInformation"),
            tags: has("/textDocument/publishDiagnostics/tagSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport")
                || has("/textDocument/codeAction/resolveSupport"),
            markdown: list("/textDocument/hover/contentFormat").next() == Some("markdown"),
            snippets: is_on("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: is_on("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: is_on("/workspace/workspaceEdit/documentChanges"),
            applies_edits: is_on("/workspace/applyEdit"),
            creates_files: list("/workspace/workspaceEdit/resourceOperations")
                .any(|it| it == "create"),
            resolves_edits: list("/textDocument/codeAction/resolveSupport/properties")
                .any(|it| it == "edit"),
            prepares_rename: is_on("/textDocument/rename/prepareSupport"),
            progress: is_on("/window/workDoneProgress"),
            shows_documents: is_on("/window/showDocument/support"),
            // Clients that are built on lsp-types send the singular.
            refreshes_diagnostics: pulls_diagnostics
                && (is_on("/workspace/diagnostics/refreshSupport")
                    || is_on("/workspace/diagnostic/refreshSupport")),
            refreshes_lenses: is_on("/workspace/codeLens/refreshSupport"),
            refreshes_hints: is_on("/workspace/inlayHint/refreshSupport"),
            budget: budget_in(&options).unwrap_or(limits::WORK),
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(actions::Kind::ALL.map(to_proto::action_kind).into()),
            resolve_provider: Some(true),
            ..Default::default()
        };
        let tokens = SemanticTokensOptions {
            legend: to_proto::legend(),
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let rename = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        ServerCapabilities {
            position_encoding: Some(match self.unit {
                Unit::Utf8 => PositionEncodingKind::UTF8,
                Unit::Utf16 => PositionEncodingKind::UTF16,
                Unit::Utf32 => PositionEncodingKind::UTF32,
            }),
            text_document_sync: Some(sync.into()),
            diagnostic_provider: self
                .pulls_diagnostics
                .then(|| DiagnosticServerCapabilities::Options(DiagnosticOptions::default())),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["{".into(), "*".into()]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_rename {
                OneOf::Right(rename)
            } else {
                OneOf::Left(true)
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            code_action_provider: Some(if self.action_literals {
                actions.into()
            } else {
                true.into()
            }),
            document_formatting_provider: Some(OneOf::Left(true)),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![GENERATE.into(), APPLY.into(), REVEAL.into()],
                ..Default::default()
            }),
            ..Default::default()
        }
    }
}
