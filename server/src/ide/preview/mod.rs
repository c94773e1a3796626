//! The picture of the block under the cursor, and a run through it.

mod cursor;
mod player;
mod plot;
mod subject;

use memsyn_core::budget::{Budget, Outcome};
use memsyn_core::diagnostic::Code;
use memsyn_core::document::{Block, Model};
use memsyn_core::formats::dot::{self, Extent, Part, Picture, Scene};
use memsyn_core::model::{Id, PlaceId};
use memsyn_core::report::{Analysis, marks};
use memsyn_core::text::Span;

pub use cursor::block_at;
pub use player::{Play, Run};
pub use subject::{Subject, View};

/// The work for replaying a run and listing the next steps.
const PLAYER_WORK: u64 = 300_000_000;

pub struct Drawing {
    pub picture: Picture,
    /// The id of each part that has a place in the text.
    pub sources: Vec<(String, Span)>,
}

pub struct Preview {
    pub block: usize,
    pub views: Vec<View>,
    pub view: View,
    /// The other block that a spec's view is made from; `None` if it is synthesised.
    pub origin: Option<usize>,
    /// False while a statement cannot be read, or the wanted view cannot be had.
    pub is_whole: bool,
    /// The first is the widest. The others are for a panel in which that cannot be read.
    pub drawings: Vec<Drawing>,
    /// Likewise the spec, beside a net or system that is being run.
    pub companion: Vec<Drawing>,
    /// The id of the part under the cursor.
    pub focus: Option<String>,
    pub run: Run,
}

pub struct Wish<'a> {
    pub offset: usize,
    pub view: View,
    pub play: Play<'a>,
    /// See [`Scene::widened`].
    pub widened: &'a [Part],
    /// See [`Extent::UpTo`].
    pub cap: usize,
}

/// `None` if the file has no block.
pub fn preview(analysis: &Analysis, wish: Wish, budget: &Budget) -> Outcome<Option<Preview>> {
    let document = &analysis.document;
    let Some(index) = block_at(document, wish.offset) else { return Ok(None) };
    let (block, pointed) = (&document.blocks[index], cursor::part_at(document, index, wish.offset));
    let subject = Subject::of(analysis, index, wish.view, budget)?;
    let (drawn, focus) = (
        &document.blocks[subject.block],
        pointed.and_then(|it| subject.counterpart(&block.model, it)),
    );

    let spec_index = if block.spec().is_some() { Some(index) } else { block.realises };
    let spec_block = spec_index.map(|it| &document.blocks[it]);
    let playing = budget.apart().capped(PLAYER_WORK);
    let run = match (&subject.model, &block.model) {
        (Model::Spec(graph), Model::Net(net)) => {
            let run = player::through_net(net, block, Some(graph), wish.play, &playing)?;
            Run { state_name: None, moves: Vec::new(), ..run }
        }
        (Model::Spec(spec), _) => player::through_spec(spec, wish.play),
        (Model::Net(net), _) => {
            let spec = spec_block.and_then(Block::spec).map(|it| &**it);
            player::through_net(net, drawn, spec, wish.play, &playing)?
        }
    };
    let check =
        spec_index.and_then(|it| analysis.spec_check(it)).filter(|_| subject.accents.is_none());
    let marks = check.and_then(|it| Some(marks(&it.spec, &it.decision.as_ref().ok()?.failures)));
    let scene = Scene {
        marks: marks.as_deref().unwrap_or_default(),
        current: run.state,
        is_running: !run.fired.is_empty(),
        marking: run.marking.as_deref(),
        gone: &run.gone,
        accents: subject.accents.as_ref(),
        enabled: run.enabled.clone(),
        extent: Extent::UpTo(wish.cap),
        focus,
        widened: wish.widened,
    };
    let companion = spec_block
        .filter(|_| scene.is_running && matches!(subject.model, Model::Net(_)))
        .map(|spec| {
            let focus = pointed.filter(|_| block.spec().is_some());
            drawings(&spec.model, spec, true, &Scene { focus, ..scene.clone() })
        });

    let is_broken = [block, drawn].iter().any(|it| it.has(Code::Syntax))
        || document.diagnostics.iter().any(|it| it.code == Code::Syntax);
    // A spec that has just become realisable has nothing to grow, and nothing is missing.
    let lacks_view =
        subject.view != wish.view && wish.view.suits(&block.model) && wish.view != View::Grown;
    let mut drawings = drawings(&subject.model, drawn, subject.has_written_places, &scene);
    for Drawing { picture, sources } in &mut drawings {
        let notes: Vec<String> = subject.note.iter().chain(&picture.note).cloned().collect();
        picture.note = (!notes.is_empty()).then(|| notes.join(" "));
        sources.retain(|_| subject.accents.is_none());
    }
    Ok(Some(Preview {
        block: index,
        views: subject::views(analysis, index),
        view: subject.view,
        origin: Some(subject.block).filter(|&it| it != index),
        is_whole: !is_broken && !lacks_view,
        drawings,
        companion: companion.unwrap_or_default(),
        focus: focus.map(Part::id),
        run,
    }))
}

fn drawings(model: &Model, block: &Block, has_written_places: bool, scene: &Scene) -> Vec<Drawing> {
    let closer = Extent::SIZES
        .map(|size| dot::draw(model, &Scene { extent: Extent::Near(size), ..scene.clone() }));
    let mut pictures = vec![dot::draw(model, scene)];
    pictures.extend(closer.into_iter().filter(|it| it.note.is_some()));
    pictures.dedup_by(|a, b| a.dot == b.dot);
    let source = |&part: &Part| {
        let map = &block.map;
        let span = match part {
            Part::State(id) => map.states.get(id.index()),
            Part::Arc(id) => map.arcs.get(id.index()),
            Part::Place(id) => map.places.get(id.index()).filter(|_| has_written_places),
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
    let drawing = |picture: Picture| Drawing {
        sources: picture.parts.iter().filter_map(source).collect(),
        picture,
    };
    pictures.into_iter().map(drawing).collect()
}
