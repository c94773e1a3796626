//! Code actions, their late resolution, and the command behind the "Generate" lenses.

use std::sync::Arc;

use memsyn_core::diagnostic::Code;
use memsyn_core::fixes::{self, Task};
use memsyn_core::model::Notation;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::backend::Backend;
use super::capabilities::APPLY;
use super::documents::Snapshot;
use super::scheduler::{failed, modified};
use super::to_proto;
use crate::ide::actions::{self, Action, Effect, Wish};

const DEFERRED: [Task; 3] = [Task::GenerateMinimal, Task::Discover, Task::Extract];

/// What an unresolved action carries.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    version: i32,
    block: usize,
    /// A position in [`DEFERRED`].
    task: usize,
}

#[derive(Deserialize)]
struct Generation {
    uri: Url,
    block: String,
    kind: String,
}

fn first<T: serde::de::DeserializeOwned>(arguments: Vec<Value>) -> Result<T> {
    serde_json::from_value(arguments.into_iter().next().unwrap_or_default())
        .map_err(|error| Error::invalid_params(error.to_string()))
}

impl Backend {
    pub(super) async fn list_actions(
        &self,
        params: CodeActionParams,
    ) -> Result<Option<CodeActionResponse>> {
        let Some(snapshot) = self.documents.get(&params.text_document.uri) else { return Ok(None) };
        let scheduler = self.scheduler();
        let is_wanted = |kind: CodeActionKind| {
            let covers = |wanted: &CodeActionKind| {
                format!("{}.", kind.as_str()).starts_with(&format!("{}.", wanted.as_str()))
                    || wanted.as_str().is_empty()
            };
            params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
        };
        let wish = Wish {
            selection: snapshot.positions.span(params.range),
            meant: params.context.diagnostics.first().and_then(|it| {
                Code::ALL
                    .iter()
                    .copied()
                    .find(|code| it.code == Some(NumberOrString::String(code.name().into())))
            }),
            quick_fixes: is_wanted(CodeActionKind::QUICKFIX),
            refactorings: is_wanted(CodeActionKind::REFACTOR_REWRITE),
            may_defer: scheduler.abilities.resolves_edits,
        };
        let analysis = snapshot.analysis().await.ok_or_else(modified)?;
        let found = scheduler
            .work(&snapshot, "Trying fixes", move |budget| {
                actions::actions(&analysis, wish, budget)
            })
            .await?;
        let offer = |action: CodeAction| match scheduler.abilities.only_commands {
            true => Command::new(
                action.title,
                APPLY.into(),
                Some(vec![json!([snapshot.uri, snapshot.version, action.edit])]),
            )
            .into(),
            false => action.into(),
        };
        Ok(Some(
            found.into_iter().map(|action| offer(self.code_action(&snapshot, action))).collect(),
        ))
    }

    fn code_action(&self, snapshot: &Snapshot, action: Action) -> CodeAction {
        let abilities = self.scheduler().abilities;
        let (edit, data) = match action.effect {
            Effect::Edits(edits) => {
                (Some(to_proto::workspace_edit(snapshot, edits, &abilities)), None)
            }
            Effect::Deferred(block, task) => {
                let task = DEFERRED.iter().take_while(|&&it| it != task).count();
                (
                    None,
                    Some(json!(Ticket {
                        uri: snapshot.uri.clone(),
                        version: snapshot.version,
                        block,
                        task
                    })),
                )
            }
        };
        CodeAction {
            title: action.title,
            kind: Some(if action.is_quick_fix {
                CodeActionKind::QUICKFIX
            } else {
                CodeActionKind::REFACTOR_REWRITE
            }),
            diagnostics: action
                .fixes
                .map(|it| vec![to_proto::diagnostic(snapshot, &it, &abilities)]),
            is_preferred: action.is_preferred.then_some(true),
            edit,
            data,
            ..Default::default()
        }
    }

    pub(super) async fn resolve_action(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(ticket) =
            action.data.clone().and_then(|data| serde_json::from_value::<Ticket>(data).ok())
        else {
            return Ok(action);
        };
        let snapshot = self
            .documents
            .get(&ticket.uri)
            .filter(|it| it.version == ticket.version)
            .ok_or_else(modified)?;
        let task =
            *DEFERRED.get(ticket.task).ok_or_else(|| Error::invalid_params("no such action"))?;
        Ok(CodeAction {
            edit: Some(self.perform(&snapshot, |_, index| index == ticket.block, task).await?),
            ..action
        })
    }

    pub(super) async fn generate(&self, arguments: Vec<Value>) -> Result<Option<Value>> {
        let wanted: Generation = first(arguments)?;
        let snapshot = self
            .documents
            .get(&wanted.uri)
            .ok_or_else(|| Error::invalid_params("that document is not open"))?;
        let task =
            Task::Generate(if wanted.kind == "net" { Notation::Net } else { Notation::System });
        let edit = self.perform(&snapshot, |name, _| name == wanted.block, task).await?;
        if !self.scheduler().abilities.applies_edits {
            return Ok(Some(json!(edit)));
        }
        self.client.apply_edit(edit).await.map(|_| None)
    }

    pub(super) async fn apply(&self, arguments: Vec<Value>) -> Result<Option<Value>> {
        let (uri, version, edit): (Url, i32, WorkspaceEdit) = first(arguments)?;
        self.documents.get(&uri).filter(|it| it.version == version).ok_or_else(modified)?;
        self.client.apply_edit(edit).await.map(|_| None)
    }

    async fn perform(
        &self,
        snapshot: &Arc<Snapshot>,
        is_block: impl Fn(&str, usize) -> bool,
        task: Task,
    ) -> Result<WorkspaceEdit> {
        let (analysis, scheduler) =
            (snapshot.analysis().await.ok_or_else(modified)?, self.scheduler());
        let block = analysis
            .document
            .blocks
            .iter()
            .enumerate()
            .position(|(index, it)| is_block(it.name(), index))
            .ok_or_else(modified)?;
        let done = scheduler
            .work(snapshot, "Searching", move |budget| {
                fixes::perform(&analysis, block, task, budget)
            })
            .await?;
        let fix = done
            .map_err(failed)?
            .into_iter()
            .next()
            .ok_or_else(|| failed("That cannot be done for this block.".into()))?;
        Ok(to_proto::workspace_edit(snapshot, fix.edits, &scheduler.abilities))
    }
}
