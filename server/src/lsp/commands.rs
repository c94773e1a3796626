//! The commands behind lenses and code actions.

use std::io::Write;

use memsyn_core::fixes::Task;
use memsyn_core::model::Notation;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::{Request, ShowDocument};
use tower_lsp::lsp_types::*;

use super::backend::Backend;
use super::destination::Destination;
use super::scheduler::{failed, modified, off_runtime};
use super::{foreign, uris};
use crate::ide::export;

#[derive(Deserialize)]
struct Generation {
    uri: Url,
    block: String,
    kind: String,
}

/// With the edit as plain JSON, so that one which a client hands back need not be parsed.
enum ApplyEdit {}

impl Request for ApplyEdit {
    type Params = Value;
    type Result = ApplyWorkspaceEditResponse;
    const METHOD: &'static str = "workspace/applyEdit";
}

fn argument<T: DeserializeOwned>(arguments: &[Value], at: usize) -> Result<T> {
    T::deserialize(arguments.get(at).unwrap_or(&Value::Null))
        .map_err(|error| Error::invalid_params(error.to_string()))
}

impl Backend {
    pub(super) async fn generate(&self, arguments: Vec<Value>) -> Result<Option<Value>> {
        let wanted: Generation = argument(&arguments, 0)?;
        let closed = || Error::invalid_params("that document is not open");
        let snapshot = self.documents.get(&wanted.uri).ok_or_else(closed)?;
        let analysis = snapshot.analysis().await.ok_or_else(modified)?;
        let blocks = &analysis.document.blocks;
        let block = blocks.iter().position(|it| it.name() == wanted.block).ok_or_else(modified)?;
        let notation = if wanted.kind == "net" { Notation::Net } else { Notation::System };
        if foreign::is_foreign(&snapshot.uri) {
            let result = (wanted.kind != "msyn").then_some(notation);
            let work = move |budget: &_| export::as_new_file(&analysis, block, result, budget);
            let text = self.scheduler().work(&snapshot, "Synthesising", work).await?;
            return self
                .create_beside(
                    &snapshot.uri,
                    text.map_err(|why| failed(format!("That cannot be written: {why}.")))?,
                )
                .await;
        }
        let edit = self.perform(&snapshot, block, Task::Generate(notation)).await?;
        let added = Destination::after(&snapshot, analysis.document.span_of(block));
        self.apply_and_show(json!(edit), Some(added)).await
    }

    /// The client creates the file if it can, so that it can undo that. No file is ever replaced.
    async fn create_beside(&self, uri: &Url, text: String) -> Result<Option<Value>> {
        let sibling = foreign::fresh_sibling(uri, |it| self.documents.get(it).is_some());
        let (uri, path) =
            sibling.ok_or_else(|| failed("There is no free name for the new file.".into()))?;
        let last_block =
            text.lines().enumerate().filter(|it| it.1.starts_with(char::is_alphabetic)).last();
        let start = Position::new(last_block.map_or(0, |it| it.0 as u32), 0);
        let destination = Destination { uri: uri.clone(), range: Range::new(start, start) };
        let abilities = self.scheduler().abilities;
        let Some(path) = path.filter(|_| !abilities.creates_files) else {
            let edits = [TextEdit::new(Range::default(), text)];
            let changes = json!([{"kind": "create", "uri": uri}, {"textDocument": {"uri": uri, "version": null}, "edits": edits}]);
            return self
                .apply_and_show(json!({"documentChanges": changes}), Some(destination))
                .await;
        };
        let shown = path.display().to_string();
        let write = move || std::fs::File::create_new(path)?.write_all(text.as_bytes());
        off_runtime(write)
            .await?
            .map_err(|error| failed(format!("Cannot write {shown}: {error}.")))?;
        if !self.show(destination) {
            self.client.show_message(MessageType::INFO, format!("Wrote {shown}.")).await;
        }
        Ok(None)
    }

    pub(super) async fn apply(&self, arguments: Vec<Value>) -> Result<Option<Value>> {
        let (uri, version, edit): (String, i32, Value) = argument(&arguments, 0)?;
        let snapshot = uris::parse(&uri).and_then(|uri| self.documents.get(&uri));
        snapshot.filter(|it| it.version == version).ok_or_else(modified)?;
        self.apply_and_show(edit, argument(&arguments, 1)?).await
    }

    /// A client that cannot move its cursor is told where to look.
    pub(super) async fn reveal(&self, arguments: Vec<Value>) -> Result<Option<Value>> {
        let destination: Destination = argument(&arguments, 0)?;
        let line = destination.range.start.line + 1;
        if !self.show(destination) {
            self.client.show_message(MessageType::INFO, format!("See line {line}.")).await;
        }
        Ok(None)
    }

    /// A client that cannot be asked to apply the edit gets it as the result.
    pub(super) async fn apply_and_show(
        &self,
        edit: Value,
        destination: Option<Destination>,
    ) -> Result<Option<Value>> {
        let scheduler = self.scheduler();
        if !scheduler.abilities.applies_edits {
            return Ok(Some(edit));
        }
        let answer = scheduler.ask::<ApplyEdit>(json!({"edit": edit})).await?;
        if !answer.applied {
            let reason = answer.failure_reason.map_or(".".into(), |it| format!(": {it}"));
            return Err(failed(format!("The editor did not apply the edit{reason}")));
        }
        destination.map(|it| self.show(it));
        Ok(None)
    }

    /// Returns whether the client can. Nothing depends on its answer.
    pub(super) fn show(&self, Destination { uri, range }: Destination) -> bool {
        let scheduler = self.scheduler();
        let can = scheduler.abilities.shows_documents;
        let params = ShowDocumentParams {
            uri,
            external: None,
            take_focus: Some(true),
            selection: Some(range),
        };
        if can {
            tokio::spawn(async move { scheduler.ask::<ShowDocument>(params).await });
        }
        can
    }
}
