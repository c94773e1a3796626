//! Code actions, and their late resolution.

use std::sync::Arc;

use memsyn_core::diagnostic::Code;
use memsyn_core::fixes::{self, Task};
use memsyn_core::report::Analysis;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::backend::Backend;
use super::capabilities::APPLY;
use super::destination::Destination;
use super::documents::Snapshot;
use super::foreign::is_foreign;
use super::lenses::generations;
use super::scheduler::{failed, modified};
use super::to_proto;
use crate::ide::actions::{self, Action, Effect, Kind, Wish};

const DEFERRED: [Task; 7] = [
    Task::GenerateMinimal,
    Task::Discover,
    Task::Extract,
    Task::GenerateLoose,
    Task::Expand,
    Task::Grow,
    Task::Split,
];

/// What an unresolved action carries.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    version: i32,
    block: usize,
    /// A position in [`DEFERRED`].
    task: usize,
}

/// What the lenses offer, on the file's first line or a block's.
fn for_foreign(snapshot: &Snapshot, analysis: &Analysis, wish: &Wish) -> Vec<CodeAction> {
    let line = |offset: u32| snapshot.positions.position(offset as usize).line;
    let lines = line(wish.selection.start)..=line(wish.selection.end);
    let is_meant = |&index: &usize| {
        let header = line(analysis.document.blocks[index].map.header.start);
        wish.kinds.contains(&Kind::Refactoring)
            && (lines.contains(&header) || (index == 0 && lines.contains(&0)))
    };
    let action = |command: Command| CodeAction {
        title: command.title.clone(),
        kind: Some(to_proto::action_kind(Kind::Refactoring)),
        command: Some(command),
        ..Default::default()
    };
    let blocks = (0..analysis.checks.len()).filter(is_meant);
    blocks.flat_map(|index| generations(snapshot, analysis, index)).map(action).collect()
}

impl Backend {
    pub(super) async fn list_actions(
        &self,
        params: CodeActionParams,
    ) -> Result<Option<Vec<Value>>> {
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
            kinds: Kind::ALL
                .into_iter()
                .filter(|&it| is_wanted(to_proto::action_kind(it)))
                .collect(),
            may_defer: scheduler.abilities.resolves_edits,
        };
        let analysis = snapshot.analysis().await.ok_or_else(modified)?;
        if is_foreign(&snapshot.uri) {
            let offer = |action| self.in_known_form(&snapshot, action);
            return Ok(Some(
                for_foreign(&snapshot, &analysis, &wish).into_iter().map(offer).collect(),
            ));
        }
        let found = scheduler
            .work(&snapshot, "Trying fixes", move |budget| {
                actions::actions(&analysis, wish, budget)
            })
            .await?;
        let offer = |action| self.in_known_form(&snapshot, self.code_action(&snapshot, action));
        Ok(Some(found.into_iter().map(offer).collect()))
    }

    /// A command, for a client without code action literals. If it cannot be sent an edit either, the
    /// command carries the action's fields too, as nothing else would reach the text.
    fn in_known_form(&self, snapshot: &Snapshot, action: CodeAction) -> Value {
        let abilities = self.scheduler().abilities;
        if abilities.action_literals {
            return json!(action);
        }
        let mut form =
            if abilities.applies_edits { json!({"title": action.title}) } else { json!(action) };
        let (mut command, mut arguments) = action
            .command
            .map(|it| (it.command, it.arguments.unwrap_or_default()))
            .unwrap_or_default();
        if let Some(edit) = action.edit {
            command = APPLY.into();
            arguments.insert(0, json!([snapshot.uri, snapshot.version, edit]));
        }
        (form["command"], form["arguments"]) = (command.into(), arguments.into());
        form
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
            kind: Some(to_proto::action_kind(action.kind)),
            diagnostics: action
                .fixes
                .map(|it| vec![to_proto::diagnostic(snapshot, &it, &abilities)]),
            command: (action.adds_after.filter(|_| abilities.shows_documents)).map(|block| {
                Destination::after(snapshot, block).command("Show the new block".into())
            }),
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
        Ok(CodeAction { edit: Some(self.perform(&snapshot, ticket.block, task).await?), ..action })
    }

    pub(super) async fn perform(
        &self,
        snapshot: &Arc<Snapshot>,
        block: usize,
        task: Task,
    ) -> Result<WorkspaceEdit> {
        let analysis = snapshot.analysis().await.filter(|it| block < it.checks.len());
        let (analysis, scheduler) = (analysis.ok_or_else(modified)?, self.scheduler());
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
