//! Our own requests, for the status bar, the preview and exports. `docs/editors.md` describes them.

use memsyn_core::budget::{Budget, Outcome};
use memsyn_core::fixes;
use memsyn_core::formats::Target;
use memsyn_core::formats::dot::Part;
use memsyn_core::report::{Analysis, Verdict};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

use super::backend::Backend;
use super::documents::Snapshot;
use super::scheduler::modified;
use super::to_proto;
use crate::ide::export::{self, Way};
use crate::ide::preview::{self, Drawing, Play, Preview, View, Wish};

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
    #[serde(default)]
    advance: usize,
    #[serde(default)]
    seed: u64,
    #[serde(default)]
    picked: Vec<String>,
    #[serde(default)]
    wants_causes: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ExportParams {
    text_document: TextDocumentIdentifier,
    position: Position,
    #[serde(default)]
    view: String,
    #[serde(default)]
    to: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SaveRunParams {
    text_document: TextDocumentIdentifier,
    position: Position,
    fired: Vec<String>,
    #[serde(default)]
    forbids_last: bool,
}

impl Backend {
    pub(super) async fn targets(&self, params: ExportParams) -> Result<Value> {
        self.on_block(
            &params.text_document,
            params.position,
            |snapshot, analysis, index, budget| {
                let target = |(to, way): (&str, Way)| {
                    let way = match way {
                        Way::Convert => "convert",
                        Way::Synthesise => "synth",
                        Way::Explore => "explore",
                    };
                    json!({"to": to, "way": way})
                };
                let targets: Value =
                    export::targets(analysis, index, budget)?.into_iter().map(target).collect();
                Ok(json!({"block": block(snapshot, analysis, index), "targets": targets}))
            },
        )
        .await
    }

    pub(super) async fn export(&self, params: ExportParams) -> Result<Value> {
        let target =
            Target::named(&params.to).ok_or_else(|| Error::invalid_params("no such format"))?;
        let view = View::named(&params.view);
        self.on_block(&params.text_document, params.position, move |_, analysis, index, budget| {
            Ok(match export::export(analysis, index, view, target, budget)? {
                Ok(written) => json!({"text": written.text, "warnings": written.warnings}),
                Err(why) => json!({"refusal": why.0}),
            })
        })
        .await
    }

    pub(super) async fn save_run(&self, params: SaveRunParams) -> Result<Value> {
        let SaveRunParams { text_document, position, fired, forbids_last } = params;
        self.on_block(&text_document, position, move |snapshot, analysis, index, _| {
            Ok(match fixes::save_run(&analysis.document, index, &fired, forbids_last) {
                Ok(edits) => {
                    let edits: Vec<_> =
                        edits.into_iter().map(|it| to_proto::text_edit(snapshot, it)).collect();
                    json!({"version": snapshot.version, "edits": edits})
                }
                Err(why) => json!({"refusal": why}),
            })
        })
        .await
    }

    /// `null` if there is no block.
    async fn on_block(
        &self,
        document: &TextDocumentIdentifier,
        position: Position,
        work: impl FnOnce(&Snapshot, &Analysis, usize, &Budget) -> Outcome<Value> + Send + 'static,
    ) -> Result<Value> {
        let Some((snapshot, analysis)) = self.current_analysis(&document.uri).await? else {
            return Ok(Value::Null);
        };
        let (own, offset) = (snapshot.clone(), snapshot.positions.offset(position));
        let work = move |budget: &_| {
            preview::block_at(&analysis.document, offset)
                .map_or(Ok(Value::Null), |index| work(&own, &analysis, index, budget))
        };
        self.scheduler().work(&snapshot, "Exporting", work).await
    }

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
        let view = View::named(&params.view);
        let work = move |budget: &_| {
            let (offset, cap) = (
                own.positions.offset(params.position),
                params.most_states.map_or(MOST_STATES, usize::from),
            );
            let [widened, picked] = [&params.widened, &params.picked]
                .map(|ids| Vec::from_iter(ids.iter().filter_map(|id| Part::node(id))));
            let PreviewParams { advance, seed, wants_causes, .. } = params;
            let play = Play { fired: &params.fired, advance, seed, picked: &picked, wants_causes };
            let shown = preview::preview(
                &analysis,
                Wish { offset, view, play, widened: &widened, cap },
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
        "views": shown.views.into_iter().map(View::word).collect::<Value>(), "view": shown.view.word(),
        "origin": shown.origin.map(|index| block(snapshot, analysis, index)),
        "isWhole": shown.is_whole,
        "picture": picture(shown.drawings),
        "companion": picture(shown.companion),
        "focus": shown.focus,
        "causes": picture(run.causes.into_iter().map(|picture| Drawing { picture, sources: Vec::new() }).collect()),
        "run": {
            "fired": run.fired, "steps": run.steps, "more": run.more, "state": run.state_name, "moves": run.moves, "note": run.note,
            "lit": run.enabled.into_iter().map(|it| Part::Transition(it).id()).collect::<Value>(),
            "draft": run.draft.map(|(picked, step)| json!({"picked": picked, "step": step})),
            "counts": run.counts.into_iter().map(|it| json!({"name": it.name, "changes": it.changes})).collect::<Value>(),
        },
    })
}
