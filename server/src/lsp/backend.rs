//! The protocol's methods. Each applies its edit or takes its snapshot before its first `await`.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use memsyn_core::report::Analysis;
use serde_json::Value;
use tokio::time::{timeout, timeout_at};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::abilities::{Abilities, budget_in};
use super::capabilities::{APPLY, GENERATE, REVEAL, offer};
use super::documents::{Documents, Snapshot, Stage};
use super::features::{self, SMALL};
use super::lenses::lenses;
use super::scheduler::{Scheduler, modified, off_runtime};
use crate::ide::regions;

/// How long completion in a run waits to learn which steps can fire.
const STEPS_WAIT: Duration = Duration::from_millis(120);

/// For this long after an edit to a small text, a hover waits for the verdict.
const HOVER_GRACE: Duration = Duration::from_millis(150);
/// Once the verdict is in, a hover waits at most this long for the regions.
const HOVER_PATIENCE: Duration = Duration::from_secs(1);

pub struct Backend {
    pub(super) client: Client,
    pub(super) documents: Documents,
    abilities: Mutex<Abilities>,
}

impl Backend {
    pub fn new(client: Client) -> Self {
        Self { client, documents: Documents::default(), abilities: Mutex::default() }
    }

    pub(super) fn scheduler(&self) -> Scheduler {
        Scheduler {
            client: self.client.clone(),
            abilities: *self.abilities.lock().unwrap_or_else(PoisonError::into_inner),
        }
    }

    fn start(&self, snapshot: Option<Arc<Snapshot>>) {
        snapshot
            .into_iter()
            .for_each(|snapshot| _ = tokio::spawn(self.scheduler().analyse(snapshot)));
    }

    /// The analysis of whichever version is current when it is complete.
    pub(super) async fn current_analysis(
        &self,
        uri: &Url,
    ) -> Result<Option<(Arc<Snapshot>, Arc<Analysis>)>> {
        while let Some(snapshot) = self.documents.get(uri) {
            match snapshot.analysis().await {
                _ if snapshot.is_stale() => {}
                Some(analysis) => return Ok(Some((snapshot, analysis))),
                None => return Err(Error::internal_error()),
            }
        }
        Ok(None)
    }

    /// Answers from the text alone, without waiting for any solving.
    async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&Snapshot, &Abilities) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (Some(snapshot), abilities) = (self.documents.get(uri), self.scheduler().abilities)
        else {
            return Ok(None);
        };
        off_runtime(move || answer(&snapshot, &abilities)).await
    }

    /// The same for an answer that holds edits, which must not outlive their version.
    async fn edit<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&Snapshot, &Abilities) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let snapshot = self.documents.get(uri);
        let answer = self.read(uri, answer).await;
        if snapshot.is_some_and(|it| it.is_stale()) { Err(modified()) } else { answer }
    }
}

/// As much as is known, after a wait that is only worth it where the analysis is not a long one.
async fn for_hover(snapshot: &Snapshot) -> Option<Arc<Analysis>> {
    let grace = if snapshot.tree.text.len() <= SMALL { HOVER_GRACE } else { Duration::ZERO };
    let is_running = matches!(*snapshot.stage.borrow(), Stage::Running);
    if is_running && snapshot.made.elapsed() >= grace {
        return None;
    }
    let decided = timeout_at((snapshot.made + grace).into(), snapshot.analysis()).await.ok()??;
    let _ = timeout(HOVER_PATIENCE, snapshot.prepared()).await;
    Some(decided)
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params);
        *self.abilities.lock().unwrap_or_else(PoisonError::into_inner) = abilities;
        let server_info = Some(ServerInfo {
            name: "memsyn".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        });
        Ok(InitializeResult { capabilities: offer(&abilities), server_info })
    }

    async fn shutdown(&self) -> Result<()> {
        self.documents.all().iter().for_each(|snapshot| _ = self.documents.close(&snapshot.uri));
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let (TextDocumentItem { uri, version, text, .. }, abilities) =
            (params.text_document, self.scheduler().abilities);
        self.start(Some(self.documents.open(uri, version, text, abilities.unit, abilities.budget)));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let (document, budget) = (params.text_document, self.scheduler().abilities.budget);
        self.start(self.documents.change(
            &document.uri,
            document.version,
            params.content_changes,
            budget,
        ));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some(closed) = self.documents.close(&params.text_document.uri) {
            self.scheduler().clear(&closed).await;
        }
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let abilities = self.scheduler().abilities;
        let Some(budget) = budget_in(&params.settings).filter(|&it| it != abilities.budget) else {
            return;
        };
        self.abilities.lock().unwrap_or_else(PoisonError::into_inner).budget = budget;
        for snapshot in self.documents.all() {
            self.start(self.documents.change(&snapshot.uri, snapshot.version, Vec::new(), budget));
        }
        self.scheduler().refresh().await;
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let items = loop {
            let Some((snapshot, analysis)) =
                self.current_analysis(&params.text_document.uri).await?
            else {
                break Vec::new();
            };
            let items = self.scheduler().diagnostics(&snapshot, &analysis).await?;
            if !snapshot.is_stale() {
                break items;
            }
        };
        let full_document_diagnostic_report =
            FullDocumentDiagnosticReport { result_id: None, items };
        Ok(DocumentDiagnosticReport::Full(RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report,
        })
        .into())
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let (at, abilities) = (params.text_document_position_params, self.scheduler().abilities);
        let Some(snapshot) = self.documents.get(&at.text_document.uri) else { return Ok(None) };
        let analysis = for_hover(&snapshot).await;
        off_runtime(move || {
            let analysis =
                analysis.unwrap_or_else(|| Arc::new(Analysis::unsolved(snapshot.document())));
            features::hover(&snapshot, &analysis, at.position, &abilities)
        })
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let at = params.text_document_position;
        let trigger = params.context.map(|it| it.trigger_kind);
        let snapshot = self.documents.get(&at.text_document.uri);
        if let Some(snapshot) = snapshot.filter(|it| features::is_in_run(it, at.position)) {
            let _ = tokio::time::timeout(STEPS_WAIT, snapshot.prepared()).await;
        }
        self.read(&at.text_document.uri, move |snapshot, abilities| {
            features::completion(snapshot, at.position, trigger, abilities)
        })
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.read(&at.text_document.uri, move |snapshot, _| {
            features::definition(snapshot, at.position)
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, with_declarations) =
            (params.text_document_position, params.context.include_declaration);
        self.read(&at.text_document.uri, move |snapshot, _| {
            features::references(snapshot, at.position, with_declarations)
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.read(&at.text_document.uri, move |snapshot, _| {
            features::highlights(snapshot, at.position)
        })
        .await
    }

    async fn prepare_rename(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.read(&at.text_document.uri, move |snapshot, _| {
            features::prepare_rename(snapshot, at.position)
        })
        .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (at, name) = (params.text_document_position, params.new_name);
        self.edit(&at.text_document.uri, move |snapshot, abilities| {
            features::rename(snapshot, at.position, &name, abilities)
        })
        .await?
        .transpose()
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.read(&params.text_document.uri, features::document_symbols).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(&params.text_document.uri, |snapshot, _| features::folding(snapshot)).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.read(&params.text_document.uri, |snapshot, _| {
            features::semantic_tokens(snapshot, None).map(Into::into)
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.read(&params.text_document.uri, move |snapshot, _| {
            features::semantic_tokens(snapshot, Some(params.range)).map(Into::into)
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.edit(&params.text_document.uri, move |snapshot, _| {
            features::formatting(snapshot, &params.options)
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let Some(snapshot) = self.documents.get(&params.text_document.uri) else { return Ok(None) };
        let analysis = snapshot.prepared().await.ok_or_else(modified)?;
        off_runtime(move || features::inlay_hints(&snapshot, &analysis, params.range)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let current = self.current_analysis(&params.text_document.uri).await?;
        let Some((snapshot, analysis)) = current else { return Ok(None) };
        let own = snapshot.clone();
        let list =
            move || regions::examine(&analysis, &own.budget).map(|_| lenses(&own, &analysis));
        off_runtime(list).await?.map(Some).map_err(|_| modified())
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        self.resolve_action(action).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match params.command.as_str() {
            GENERATE => self.generate(params.arguments).await,
            APPLY => self.apply(params.arguments).await,
            REVEAL => self.reveal(params.arguments).await,
            // The lens that only shows a verdict.
            "" => Ok(None),
            _ => Err(Error::invalid_params("no such command")),
        }
    }
}
