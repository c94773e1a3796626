//! A net: circles with tokens, boxes and weighted arcs, inside its membranes.

use super::picture::{FAULT, LIT, Picture, enclosing};
use super::scene::{Part, Scene};
use super::vicinity::{Vicinity, Wish};
use crate::formats::captions::Captions;
use crate::model::{ActionId, Count, Id, MembraneId, Net, PlaceId, Side, indexed};

/// A net is drawn whole with up to so many nodes, and so many arcs, for each state allowed.
const NODES_PER_STATE: usize = 2;
const ARCS_PER_STATE: usize = 6;

type Flow = (ActionId, (Side, PlaceId, Count));

/// Nodes are numbered with the places first, and then the transitions.
pub(super) fn draw(picture: &mut Picture, net: &Net, scene: &Scene) {
    let flows = indexed::<ActionId, _>(&net.transitions)
        .flat_map(|(id, it)| it.flows().map(move |flow| (id, flow)));
    let flows: Vec<Flow> = flows.collect();
    let vicinity = vicinity(picture, net, &flows, scene);
    let places = net.places.iter().map(|it| (it.name.as_str(), it.home));
    let nodes = places.chain(net.transitions.iter().map(|it| (it.name.as_str(), it.home)));
    let shown = nodes.zip(&vicinity.is_shown).filter(|it| *it.1).map(|it| it.0);
    let captions = Captions::of(shown.clone().map(|it| it.0), scene.extent.name_length());
    let membranes = match picture.note {
        Some(_) => enclosing(&net.membranes, shown.map(|it| it.1)),
        None => vec![true; net.membranes.count()],
    };

    picture.line("nodesep=0.22; ranksep=0.4; newrank=true;");
    let (places, transitions) = (net.places_by_membrane(), net.transitions_by_membrane());
    let draw_place = |picture: &mut Picture, id: PlaceId| {
        if vicinity.is_shown[id] {
            let part = picture.part(Part::Place(id));
            let name = picture.label(
                &part,
                &net.places[id].name,
                &captions,
                vicinity.hidden_at(id.index()),
            );
            place(
                picture,
                &part,
                &name,
                scene.marking.map_or(net.places[id].tokens, |marking| marking[id]),
            );
        }
    };
    net.places_outside().for_each(|id| draw_place(picture, id));
    let mut fill = |picture: &mut Picture, membrane: MembraneId| {
        places[membrane].iter().for_each(|&id| draw_place(picture, id));
        let node = |id: ActionId| net.places.len() + id.index();
        for &id in transitions[membrane].iter().filter(|&&id| vicinity.is_shown[node(id)]) {
            let (class, fill) =
                if scene.enabled.contains(&id) { (" enabled", LIT) } else { ("", "white") };
            let part = picture.part(Part::Transition(id));
            let name = picture.label(
                &part,
                &net.transitions[id].name,
                &captions,
                vicinity.hidden_at(node(id)),
            );
            picture.line(format!(
                r#"{part} [id="{part}", class="transition{class}", label={name}, shape=box, style=filled, fillcolor="{fill}", width=0.4, height=0.34];"#
            ));
        }
        if places[membrane].is_empty() && transitions[membrane].is_empty() {
            picture.line(format!(
                "empty{} [shape=point, style=invis];",
                Part::Membrane(membrane).id()
            ));
        }
    };
    match net.membranes.declared {
        true => picture.membranes(&net.membranes, &membranes, scene.gone, &mut fill),
        false => net.membranes.ids().for_each(|only| fill(picture, only)),
    }
    for (id, (side, place, weight)) in vicinity.links.iter().map(|&at| flows[at]) {
        picture.line(arc(net, id, side, place, weight));
    }
}

fn vicinity(picture: &mut Picture, net: &Net, flows: &[Flow], scene: &Scene) -> Vicinity {
    let total = net.places.len() + net.transitions.len();
    let is_within = |cap| {
        total.max(net.membranes.count()) <= NODES_PER_STATE * cap
            && flows.len() <= ARCS_PER_STATE * cap
    };
    let Some(size) = scene.extent.size(is_within).filter(|_| total > 0) else {
        return Vicinity::whole(total, flows.len());
    };
    let node = |part: &Part| match part {
        Part::Place(id) => Some(id.index()),
        Part::Transition(id) => Some(net.places.len() + id.index()),
        _ => None,
    };
    let ends = |&(id, (side, place, _)): &Flow| {
        let ends = [place.index(), net.places.len() + id.index()];
        if side == Side::Gives { [ends[1], ends[0]] } else { ends }
    };
    let links: Vec<[usize; 2]> = flows.iter().map(ends).collect();
    let fault = flows.iter().position(|&(id, (side, place, _))| !net.allows(id, side, place));
    let lit = scene.enabled.first().map(|&id| Part::Transition(id));
    let centre = (scene.focus.as_ref().and_then(node))
        .or(fault.map(|at| links[at][0]))
        .or(lit.as_ref().and_then(node));
    let wish = Wish {
        centres: vec![centre.unwrap_or(0)],
        links: fault.into_iter().collect(),
        widened: scene.widened.iter().filter_map(node).collect(),
        size: size + size / 2,
        ..Wish::default()
    };
    let vicinity = Vicinity::of(total, &links, &wish);
    let count = vicinity.nodes();
    picture.note = (count < total
        || vicinity.links.len() < flows.len()
        || net.membranes.count() > NODES_PER_STATE * size)
        .then(|| format!("Showing {count} of {total} places and transitions, around the cursor."));
    vicinity
}

/// The name is the label of an unseen loop, since an `xlabel` gets no room of its own.
fn place(picture: &mut Picture, part: &str, name: &str, tokens: Count) {
    let dots = if tokens <= 2 { "●".repeat(tokens as usize) } else { tokens.to_string() };
    let circle = "shape=circle, style=filled, fillcolor=white, fixedsize=shape, width=0.46";
    picture.line(format!(
        r#"{part} [id="{part}", class="place", label="{dots}", fontsize=15, {circle}];"#
    ));
    picture.line(format!(r#"{part} -> {part} [id="c{part}", class="caption", label={name}, color=transparent, dir=none];"#));
}

fn arc(net: &Net, id: ActionId, side: Side, place: PlaceId, weight: Count) -> String {
    let (transition, node) = (Part::Transition(id).id(), Part::Place(place).id());
    let mut attributes = Vec::from_iter((weight > 1).then(|| format!(r#"label=" {weight} ""#)));
    let mut class = match side {
        Side::Promoters => "promoter",
        Side::Inhibitors => "inhibitor",
        Side::Takes | Side::Gives => "flow",
    }
    .to_owned();
    attributes.extend((side == Side::Promoters).then(|| "arrowhead=dot".into()));
    attributes.extend((side == Side::Inhibitors).then(|| "arrowhead=odot".into()));
    if !net.allows(id, side, place) {
        class += " fault";
        attributes.push(format!(r#"color="{FAULT}", fontcolor="{FAULT}", penwidth=1.8"#));
    }
    attributes.push(format!(r#"class="{class}""#));
    let (from, to) = if side == Side::Gives { (transition, node) } else { (node, transition) };
    format!("{from} -> {to} [{}];", attributes.join(", "))
}
