//! What a tab of the preview shows.

use std::sync::Arc;

use memsyn_core::budget::{Budget, Outcome, optional};
use memsyn_core::document::Model;
use memsyn_core::fixes::is_mendable;
use memsyn_core::formats::Configurations;
use memsyn_core::formats::dot::{Accent, Accents, Part};
use memsyn_core::model::{Mode, Net, Notation, Spec, StateId, ids};
use memsyn_core::report::{Analysis, Verdict, mending};
use memsyn_core::semantics::{Bounds, Machine, Reach, as_places, translate};
use memsyn_core::synthesis::grow;

use super::player::can_run;
use crate::ide::regions::realisation_of;

/// The states of a system's graph that are explored for its tab, and the work for that or for growing.
const GRAPH_STATES: usize = 2_000;
const WORK: u64 = 300_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// The block as written.
    Source,
    /// A system or net for it.
    As(Notation),
    /// A net's or system's reachability graph.
    Graph,
    /// The least realisable behaviour that contains a spec.
    Grown,
}

impl View {
    const ALL: [View; 5] = [
        View::Source,
        View::As(Notation::System),
        View::As(Notation::Net),
        View::Graph,
        View::Grown,
    ];

    pub fn word(self) -> &'static str {
        match self {
            View::Source => "source",
            View::As(notation) => notation.word(),
            View::Graph => "graph",
            View::Grown => "grown",
        }
    }

    pub fn named(word: &str) -> Self {
        Self::ALL.into_iter().find(|it| it.word() == word).unwrap_or(View::Source)
    }

    /// Whether a block could have it, whatever its state.
    pub fn suits(self, model: &Model) -> bool {
        match (self, model) {
            (View::Source, _) | (View::Graph, Model::Net(_)) => true,
            (View::As(to), Model::Net(net)) => {
                (net.notation, to) == (Notation::System, Notation::Net)
            }
            (View::As(to), Model::Spec(spec)) => to == Notation::Net || !spec.membranes.flat,
            (View::Grown, Model::Spec(spec)) => matches!(spec.mode, Mode::Free | Mode::Seq),
            (View::Graph, Model::Spec(_)) | (View::Grown, Model::Net(_)) => false,
        }
    }
}

pub struct Subject {
    pub view: View,
    pub model: Model,
    /// The block whose text it stands for: the spec, if it is synthesised.
    pub block: usize,
    /// Its places are that block's.
    pub has_written_places: bool,
    /// Only for a spec that was computed, whose parts stand nowhere in the text.
    pub accents: Option<Accents>,
    /// What the picture cannot show.
    pub note: Option<String>,
}

pub fn views(analysis: &Analysis, index: usize) -> Vec<View> {
    let block = &analysis.document.blocks[index];
    let is_there = |view: &View| match (*view, &block.model) {
        (View::Source, _) => true,
        (_, Model::Net(_)) => can_run(block),
        (View::As(to), _) => {
            analysis.verdict(index) == Verdict::Realisable || written(analysis, index, to).is_some()
        }
        _ => is_mendable(analysis, index),
    };
    View::ALL.into_iter().filter(|it| it.suits(&block.model)).filter(is_there).collect()
}

/// The user's own block for the spec: one that realises it, or else one that is meant to.
fn written(analysis: &Analysis, spec: usize, notation: Notation) -> Option<usize> {
    let blocks = &analysis.document.blocks;
    let fits = |&it: &usize| {
        blocks[it].realises == Some(spec)
            && blocks[it].net().is_some_and(|net| net.notation == notation)
    };
    (0..blocks.len()).filter(fits).min_by_key(|&it| analysis.verdict(it) != Verdict::Realises)
}

impl Subject {
    /// The block as written, if it does not have the view now.
    pub fn of(analysis: &Analysis, index: usize, view: View, budget: &Budget) -> Outcome<Self> {
        let own = Self::written(analysis, index, View::Source);
        if !views(analysis, index).contains(&view) {
            return Ok(own);
        }
        Ok(match (view, own.model.clone()) {
            (View::As(notation), Model::Spec(_)) => {
                Self::for_spec(analysis, index, notation, budget)?.unwrap_or(own)
            }
            (View::As(_), Model::Net(system)) => {
                let mut hidden = system.extras();
                hidden.retain(|&it| it != "an environment");
                let note = (!hidden.is_empty())
                    .then(|| format!("The arcs do not show {}.", hidden.join(" or ")));
                Self { view, model: Model::Net(Arc::new(as_places(&system))), note, ..own }
            }
            (View::Graph, Model::Net(net)) => own.with_graph(&net, budget)?,
            (View::Grown, Model::Spec(spec)) => own.grown(analysis, &spec, budget)?,
            _ => own,
        })
    }

    fn written(analysis: &Analysis, block: usize, view: View) -> Self {
        let model = analysis.document.blocks[block].model.clone();
        Self { view, model, block, has_written_places: true, accents: None, note: None }
    }

    fn for_spec(
        analysis: &Analysis,
        index: usize,
        notation: Notation,
        budget: &Budget,
    ) -> Outcome<Option<Self>> {
        let view = View::As(notation);
        if let Some(block) = written(analysis, index, notation) {
            return Ok(Some(Self::written(analysis, block, view)));
        }
        let made = |net, block| Self {
            model: Model::Net(Arc::new(net)),
            has_written_places: false,
            ..Self::written(analysis, block, view)
        };
        let translated = |block: usize| {
            Some(made(translate(analysis.document.blocks[block].net()?, notation).ok()?, block))
        };
        if let Some(subject) = realisation_of(analysis, index).and_then(translated) {
            return Ok(Some(subject));
        }
        let result =
            optional(analysis.spec_check(index).map_or(Ok(None), |check| check.result(budget)))?;
        Ok(result.flatten().map(|(net, _)| made(Net { notation, ..net.clone() }, index)))
    }

    fn with_graph(self, net: &Net, budget: &Budget) -> Outcome<Self> {
        let (machine, bounds) = (Machine::of(net), Bounds { depth: None, states: GRAPH_STATES });
        let reach = Reach::of(&machine, bounds, GRAPH_STATES, &budget.apart().capped(WORK));
        budget.spend(0)?;
        let (written, open) = (Configurations::of(&machine), reach.open());
        let captions = ids(reach.states()).map(|it| written.lines(&reach.marking(it))).collect();
        let note = reach.stop.is_some().then(|| "Dashed states were not explored further.".into());
        let graph = Spec { open, ..reach.into_spec() };
        let mut moves = graph.open.clone();
        graph.arcs.iter().for_each(|arc| moves[arc.source] = true);
        let states = ids(moves.len())
            .filter(|&it: &StateId| !moves[it])
            .map(|it| (it, Accent::Halting))
            .collect();
        let accents = Some(Accents { states, captions, added_arcs: Vec::new() });
        Ok(Self { view: View::Graph, model: Model::Spec(Arc::new(graph)), accents, note, ..self })
    }

    fn grown(self, analysis: &Analysis, spec: &Spec, budget: &Budget) -> Outcome<Self> {
        let (view, map) = (View::Grown, &analysis.document.blocks[self.block].map);
        let growth = match optional(grow(spec, &budget.apart().capped(WORK)))? {
            Some(Ok(growth)) => growth,
            Some(Err(why)) => {
                let why = mending::obstacle(spec, map, &why).message;
                return Ok(Self { view, note: Some(format!("As written; {why}.")), ..self });
            }
            None => {
                return Ok(Self {
                    view,
                    note: Some("As written; growing it takes too long to show.".into()),
                    ..self
                });
            }
        };
        let note =
            mending::growth(&growth).map(|it| format!("Growing has {it}. The text is unchanged."));
        let added = growth.added_states.iter().map(|&it| (it, Accent::Added));
        let states =
            added.chain(growth.merging_states.iter().map(|&it| (it, Accent::Merged))).collect();
        let accents = Some(Accents { states, added_arcs: growth.added_arcs, captions: Vec::new() });
        Ok(Self { view, model: Model::Spec(Arc::new(growth.spec)), accents, note, ..self })
    }

    /// Its own part for one of the block under the cursor.
    pub fn counterpart(&self, of: &Model, part: Part) -> Option<Part> {
        let (Model::Spec(spec), Model::Net(net)) = (of, &self.model) else {
            return self.accents.is_none().then_some(part);
        };
        let action = match part {
            Part::Membrane(id) => {
                return net.membranes.find(spec.membranes.name(id)).map(Part::Membrane);
            }
            Part::Transition(action) => action,
            Part::Arc(arc) => spec.step_of(arc).keys().next()?,
            _ => return None,
        };
        net.transition_named(&spec.actions[action].name).map(Part::Transition)
    }
}
