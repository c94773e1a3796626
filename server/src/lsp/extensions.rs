//! Our own requests, for the status bar and the preview. `docs/editors.md` describes them.

use memsyn_core::formats::dot::Part;
use memsyn_core::model::Notation;
use memsyn_core::report::{Analysis, Verdict};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

use super::backend::Backend;
use super::documents::Snapshot;
use super::scheduler::modified;
use crate::ide::preview::{self, Drawing, Preview, View, Wish};

const MOST_STATES: usize = 60;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct VerdictsParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PreviewParams {
    text_document: TextDocumentIdentifier,
    position: Position,
    #[serde(default)]
    view: String,
    #[serde(default)]
    fired: Vec<String>,
    #[serde(default)]
    widened: Vec<String>,
    most_states: Option<u16>,
}

impl Backend {
    pub(super) async fn verdicts(&self, params: VerdictsParams) -> Result<Value> {
        let Some((snapshot, analysis)) = self.current_analysis(&params.text_document.uri).await?
        else {
            return Ok(Value::Null);
        };
        let blocks: Value =
            (0..analysis.checks.len()).map(|index| block(&snapshot, &analysis, index)).collect();
        Ok(json!({"version": snapshot.version, "blocks": blocks}))
    }

    pub(super) async fn preview(&self, params: PreviewParams) -> Result<Value> {
        let Some(snapshot) = self.documents.get(&params.text_document.uri) else {
            return Ok(Value::Null);
        };
        let (analysis, own) = (snapshot.analysis().await.ok_or_else(modified)?, snapshot.clone());
        let view =
            [Notation::System, Notation::Net].into_iter().find(|it| it.word() == params.view);
        let work = move |budget: &_| {
            let (offset, cap) = (
                own.positions.offset(params.position),
                params.most_states.map_or(MOST_STATES, usize::from),
            );
            let widened: Vec<Part> =
                params.widened.iter().filter_map(|id| Part::node(id)).collect();
            let shown = preview::preview(
                &analysis,
                Wish { offset, view, fired: &params.fired, widened: &widened, cap },
                budget,
            )?;
            Ok(shown.map_or(Value::Null, |shown| answer(&own, &analysis, shown)))
        };
        self.scheduler().work(&snapshot, "Drawing", work).await
    }
}

fn block(snapshot: &Snapshot, analysis: &Analysis, index: usize) -> Value {
    let model = &analysis.document.blocks[index].model;
    let verdict = match analysis.verdict(index) {
        Verdict::Realisable | Verdict::Realises | Verdict::Valid => "yes",
        Verdict::Unrealisable(_) | Verdict::DoesNotRealise => "no",
        Verdict::Invalid => "errors",
        Verdict::Undecided => "undecided",
    };
    let range = snapshot.positions.range(analysis.document.span_of(index));
    json!({"name": model.name(), "kind": model.kind().word(), "range": range, "verdict": verdict, "summary": analysis.summary(index)})
}

fn answer(snapshot: &Snapshot, analysis: &Analysis, shown: Preview) -> Value {
    let view = |view: View| view.map_or("source", Notation::word);
    let one = |Drawing { picture, sources }| {
        let sources: Value = sources
            .into_iter()
            .map(|(id, span)| (id, json!(snapshot.positions.range(span))))
            .collect();
        let tips: Value = picture.tips.into_iter().collect();
        json!({"dot": picture.dot, "note": picture.note, "sources": sources, "tips": tips})
    };
    let picture = |drawings: Vec<Drawing>| {
        let mut pictures = drawings.into_iter().map(one);
        let mut widest = pictures.next()?;
        widest["closer"] = pictures.collect();
        Some(widest)
    };
    let run = shown.run;
    json!({
        "version": snapshot.version,
        "block": block(snapshot, analysis, shown.block),
        "views": shown.views.into_iter().map(view).collect::<Value>(),
        "view": view(shown.view),
        "origin": shown.origin.map(|index| block(snapshot, analysis, index)),
        "isWhole": shown.is_whole,
        "picture": picture(shown.drawings),
        "companion": picture(shown.companion),
        "focus": shown.focus,
        "run": {"fired": run.fired, "steps": run.steps, "more": run.more, "state": run.state_name, "moves": run.moves, "note": run.note},
    })
}
