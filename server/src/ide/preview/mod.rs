//! The picture of the block under the cursor, and a run through it.

mod player;

use std::sync::Arc;

use memsyn_core::budget::{Budget, Outcome, optional};
use memsyn_core::document::{Block, Model};
use memsyn_core::formats::dot::{self, Part, Scene};
use memsyn_core::model::{ActionId, ArcId, Id, Net, Notation, PlaceId, StateId};
use memsyn_core::report::{Analysis, Verdict};
use memsyn_core::syntax::{BlockKind, Kind};
use memsyn_core::text::Span;

use super::symbols::{Sort, place_at, symbol_at};
pub use player::Run;

/// The work for replaying a run and listing the next steps.
const PLAYER_WORK: u64 = 300_000_000;

/// The block as written, or what is synthesised from it.
pub type View = Option<Notation>;

pub struct Drawing {
    pub dot: String,
    pub note: Option<String>,
    /// The id of each part that has a place in the text.
    pub sources: Vec<(String, Span)>,
}

pub struct Preview {
    pub block: usize,
    pub views: Vec<View>,
    pub view: View,
    pub drawing: Drawing,
    /// The spec, beside a net or system that is being run.
    pub companion: Option<Drawing>,
    /// The id of the part under the cursor.
    pub focus: Option<String>,
    pub run: Run,
}

pub struct Wish<'a> {
    pub offset: usize,
    pub view: View,
    /// The steps of the run so far, as printed.
    pub fired: &'a [String],
    /// See [`Scene::cap`].
    pub cap: usize,
}

/// `None` if the file has no block.
pub fn preview(analysis: &Analysis, wish: Wish, budget: &Budget) -> Outcome<Option<Preview>> {
    let Wish { offset, view, fired, .. } = wish;
    let document = &analysis.document;
    let Some((_, outline)) = document.syntax().filter(|_| !document.blocks.is_empty()) else {
        return Ok(None);
    };
    let index =
        outline.blocks.partition_point(|it| it.span.start as usize <= offset).saturating_sub(1);
    let (block, focus) = (&document.blocks[index], part_at(analysis, index, offset));
    let mut views = vec![None];
    if analysis.verdict(index) == Verdict::Realisable {
        views.extend(
            [Some(Notation::System), Some(Notation::Net)]
                .into_iter()
                .skip(usize::from(block.model.membranes().flat)),
        );
    }
    let mut view = view.filter(|_| views.contains(&view));
    let check = analysis.spec_check(index).filter(|_| view.is_some());
    let synthesised = optional(check.map_or(Ok(None), |check| check.result(budget)))?.flatten();
    let model = match (synthesised, view) {
        (Some((net, _)), Some(notation)) => Model::Net(Arc::new(Net { notation, ..net.clone() })),
        _ => {
            view = None;
            block.model.clone()
        }
    };
    let spec_index = if block.spec().is_some() { Some(index) } else { block.realises };
    let spec_block = spec_index.map(|it| &document.blocks[it]);
    let run = match &model {
        Model::Spec(spec) => player::through_spec(spec, fired),
        Model::Net(net) => player::through_net(
            net,
            block,
            spec_block.and_then(Block::spec).map(|it| &**it),
            fired,
            &budget.slice(PLAYER_WORK),
        )?,
    };
    let decision =
        spec_index.and_then(|it| analysis.spec_check(it)).and_then(|it| it.decision.as_ref().ok());
    let failures = decision.map_or(&[][..], |it| &it.failures);
    let scene = Scene {
        failures,
        current: run.state,
        marking: run.marking.as_deref(),
        enabled: run.enabled.clone(),
        cap: Some(wish.cap),
        focus,
    };

    let drawing = draw(&model, block, &scene);
    let is_running = model.kind() != BlockKind::Spec && !run.fired.is_empty();
    let companion = spec_block
        .filter(|_| is_running)
        .map(|spec| draw(&spec.model, spec, &Scene { focus: None, ..scene.clone() }));
    Ok(Some(Preview {
        block: index,
        views,
        view,
        drawing,
        companion,
        focus: focus.map(Part::id),
        run,
    }))
}

fn draw(model: &Model, block: &Block, scene: &Scene) -> Drawing {
    let (picture, map) = (dot::draw(model, scene), &block.map);
    let source = |part: Part| {
        let span = match part {
            Part::State(id) => map.states.get(id.index()),
            Part::Arc(id) => map.arcs.get(id.index()),
            Part::Place(id) => map.places.get(id.index()),
            Part::Transition(id) => map.actions.get(id.index()),
            Part::Membrane(id) => map.membranes.get(id.index()),
            Part::Objects(id) => {
                let own = |it: &&(PlaceId, Span)| {
                    block.net().is_some_and(|net| net.places[it.0].home == id)
                };
                map.holdings.iter().find(own).map(|it| &it.1).or(map.membranes.get(id.index()))
            }
        };
        Some((part.id(), *span?))
    };
    Drawing {
        sources: picture.parts.iter().copied().filter_map(source).collect(),
        dot: picture.dot,
        note: picture.note,
    }
}

fn part_at(analysis: &Analysis, index: usize, offset: usize) -> Option<Part> {
    let (document, block) = (&analysis.document, &analysis.document.blocks[index]);
    let (tree, _) = document.syntax()?;
    let statement = tree.statements[tree.statement_at(offset)?];
    let symbol = symbol_at(document, offset);
    let named = symbol.as_ref().map(|it| (it.sort, it.name.as_str()));
    match (named, statement.kind, &block.model) {
        (Some((Sort::Membrane, name)), _, model) => {
            model.membranes().find(name).map(Part::Membrane)
        }
        (Some((Sort::State, name)), _, Model::Spec(spec)) => {
            spec.states.iter().position(|it| it == name).map(|it| Part::State(StateId::new(it)))
        }
        (Some((Sort::Action, name)), Kind::Actions, Model::Spec(spec)) => {
            spec.action_named(name).map(Part::Transition)
        }
        (_, Kind::Arc, _) => {
            block.map.arcs.binary_search(&statement.span).ok().map(|it| Part::Arc(ArcId::new(it)))
        }
        (Some((Sort::Place, _)), _, Model::Net(net)) if net.notation == Notation::Net => {
            place_at(document, symbol.as_ref()?).map(Part::Place)
        }
        (_, Kind::Transition(_), _) => block
            .map
            .actions
            .iter()
            .position(|&it| statement.span.contains(it))
            .map(|it| Part::Transition(ActionId::new(it))),
        (_, Kind::Objects, Model::Net(net)) => block
            .map
            .holdings
            .iter()
            .find(|it| statement.span.contains(it.1))
            .map(|it| Part::Objects(net.places[it.0].home)),
        _ => None,
    }
}
