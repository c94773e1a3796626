//! A block as a `tikzpicture` for a paper. It needs the `tikz` package, and no library or font.

mod canvas;
mod graph;
mod layout;
mod system;
mod text;

use super::losses::{Losses, Refusal};
use crate::document::Model;
use crate::model::Notation;
use canvas::Canvas;

/// TeX measures no more than about five metres, and runs out of memory long before a page does.
const MOST_NODES: usize = 150;
const MOST_ARCS: usize = 1_000;

pub(super) fn write(model: &Model, losses: &mut Losses) -> Result<String, Refusal> {
    let (nodes, arcs) = match model {
        Model::Spec(spec) => (spec.states.len(), spec.arcs.len()),
        Model::Net(net) => (
            net.transitions.len() + net.membranes.count() + net.notation.pick(net.places.len(), 0),
            net.transitions.iter().flat_map(|it| it.flows()).count(),
        ),
    };
    if nodes > MOST_NODES || arcs > MOST_ARCS {
        return Err(Refusal(format!(
            "a TikZ picture holds up to {MOST_NODES} nodes and {MOST_ARCS} arcs, and this has {nodes} and {arcs}"
        )));
    }
    let mut canvas = Canvas::default();
    match model {
        Model::Spec(spec) => graph::spec(&mut canvas, spec),
        Model::Net(net) if net.notation == Notation::Net => graph::net(&mut canvas, net),
        Model::Net(net) => system::system(&mut canvas, net),
    }
    let text = canvas.finish();
    if text.contains(text::CODE_POINT) {
        losses.warn("characters that plain LaTeX lacks are shown by their code points");
    }
    Ok(text)
}
