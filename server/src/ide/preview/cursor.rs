//! What the cursor points at.

use memsyn_core::document::{Document, Model, SourceMap};
use memsyn_core::formats::dot::Part;
use memsyn_core::model::{ActionId, Id, Notation, Point};
use memsyn_core::syntax::Kind;
use memsyn_core::text::{Span, line_end};

use crate::ide::symbols::{Sort, place_at, symbol_at};

/// The lines between two blocks go with the second, whose comment they are.
pub fn block_at(document: &Document, offset: usize) -> Option<usize> {
    let count = document.blocks.len();
    let is_past = |&block: &usize| {
        let next = (block + 1 < count).then(|| document.span_of(block + 1).start as usize);
        next.is_some_and(|next| {
            offset >= next
                || offset > line_end(document.text(), document.span_of(block).end as usize)
        })
    };
    (0..count).find(|block| !is_past(block))
}

pub fn part_at(document: &Document, index: usize, offset: usize) -> Option<Part> {
    let block = &document.blocks[index];
    let Some((tree, _)) = document.syntax() else { return by_spans(&block.map, offset) };
    let statement = tree.statements[tree.statement_at(offset)?];
    let symbol = symbol_at(document, offset);
    let named = symbol.as_ref().map(|it| (it.sort, it.name.as_str()));
    match (named, statement.kind, &block.model) {
        (Some((Sort::Membrane, name)), _, model) => {
            model.membranes().find(name).map(Part::Membrane)
        }
        (Some((Sort::State, name)), _, Model::Spec(spec)) => {
            spec.state_named(name).map(Part::State)
        }
        (Some((Sort::Action, name)), Kind::Actions, Model::Spec(spec)) => {
            spec.action_named(name).map(Part::Transition)
        }
        (_, Kind::Arc, Model::Spec(spec)) => {
            block.map.stated_arc(spec, statement.span).map(Part::Arc)
        }
        (_, Kind::Run, Model::Spec(spec)) => {
            let (run, position) = block.map.point_at(offset)?;
            Some(match spec.walk(&spec.runs.list[run]).nth(position)? {
                (_, &Point::Step(arc)) => Part::Arc(arc),
                (state, _) => Part::State(state),
            })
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

/// A foreign file has no tree, but its reader has noted where things are.
fn by_spans(map: &SourceMap, offset: usize) -> Option<Part> {
    let find = |spans: &[Span]| spans.iter().position(|span| span.touches(offset));
    (find(&map.arcs).map(|at| Part::Arc(Id::new(at))))
        .or_else(|| find(&map.states).map(|at| Part::State(Id::new(at))))
        .or_else(|| find(&map.places).map(|at| Part::Place(Id::new(at))))
        .or_else(|| find(&map.actions).map(|at| Part::Transition(Id::new(at))))
}
