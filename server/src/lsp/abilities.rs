//! What the client can do.

use memsyn_core::limits;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::positions::Unit;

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
}
