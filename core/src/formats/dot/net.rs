//! A net: circles with tokens, boxes and weighted arcs, inside its membranes.

use super::{FAULT, LIT, Part, Picture, Scene, enclosing, neighbourhood, quoted};
use crate::model::{ActionId, Count, Id, Net, PlaceId, Side, indexed};
use crate::text::excerpt;

const NEAR_NODES: usize = 30;
const MOST_ARCS: usize = 300;

pub(super) fn draw(picture: &mut Picture, net: &Net, scene: &Scene) {
    let flows = || {
        indexed::<ActionId, _>(&net.transitions)
            .flat_map(|(id, it)| it.flows().map(move |flow| (id, flow)))
    };
    let (first_transition, total) = (net.places.len(), net.places.len() + net.transitions.len());
    let is_cut = scene
        .cap
        .is_some_and(|cap| total.max(net.membranes.count()) > 2 * cap || flows().count() > 6 * cap);
    let seed = match scene.focus {
        Some(Part::Place(id)) => id.index(),
        Some(Part::Transition(id)) => first_transition + id.index(),
        _ => net.unspanned().next().map_or(0, |flow| flow.2.index()),
    };
    let links = flows().map(|(id, flow)| (flow.1.index(), first_transition + id.index()));
    let shown = neighbourhood(total, links, &[seed], if is_cut { NEAR_NODES } else { total });
    let homes = net.places.iter().map(|it| it.home).chain(net.transitions.iter().map(|it| it.home));
    let membranes = match is_cut {
        true => enclosing(&net.membranes, homes.zip(&shown).filter(|it| *it.1).map(|it| it.0)),
        false => vec![true; net.membranes.count()],
    };

    picture.line("nodesep=0.22; ranksep=0.4; newrank=true;");
    let (places, transitions) = (net.places_by_membrane(), net.transitions_by_membrane());
    let mut fill = |picture: &mut Picture, membrane| {
        let (places, transitions): (&Vec<PlaceId>, &Vec<ActionId>) =
            (&places[membrane], &transitions[membrane]);
        for &id in places.iter().filter(|&&id| shown[id]) {
            place(
                picture,
                net,
                id,
                scene.marking.map_or(net.places[id].tokens, |marking| marking[id]),
            );
        }
        for &id in transitions.iter().filter(|id| shown[first_transition + id.index()]) {
            let (class, fill) =
                if scene.enabled.contains(&id) { (" enabled", LIT) } else { ("", "white") };
            let (part, name) =
                (picture.part(Part::Transition(id)), quoted(&excerpt(&net.transitions[id].name)));
            picture.line(format!(
                r#"{part} [id="{part}", class="transition{class}", label={name}, shape=box, style=filled, fillcolor="{fill}", width=0.4, height=0.34];"#
            ));
        }
        if places.is_empty() && transitions.is_empty() {
            picture.line(format!(
                "empty{} [shape=point, style=invis];",
                Part::Membrane(membrane).id()
            ));
        }
    };
    match net.membranes.declared {
        true => picture.membranes(&net.membranes, &membranes, &mut fill),
        false => net.membranes.ids().for_each(|only| fill(picture, only)),
    }
    let drawn = flows().filter(|(id, flow)| shown[flow.1] && shown[first_transition + id.index()]);
    for (id, (side, place, weight)) in drawn.take(if is_cut { MOST_ARCS } else { usize::MAX }) {
        picture.line(arc(net, id, side, place, weight));
    }
    let count = shown.iter().filter(|&&it| it).count();
    picture.note = is_cut.then(|| format!("Too large to draw whole: showing {count} of {total} places and transitions, around the cursor."));
}

/// The name is the label of an unseen loop, since an `xlabel` gets no room of its own.
fn place(picture: &mut Picture, net: &Net, id: PlaceId, tokens: Count) {
    let (dots, size) = match tokens {
        0..=2 => ("●".repeat(tokens as usize), 15),
        3 => ("●\\n●●".into(), 10),
        4 => ("●●\\n●●".into(), 10),
        _ => (tokens.to_string(), 12),
    };
    let (part, name) = (picture.part(Part::Place(id)), quoted(&excerpt(&net.places[id].name)));
    let circle = "shape=circle, style=filled, fillcolor=white, fixedsize=shape, width=0.46";
    picture.line(format!(
        r#"{part} [id="{part}", class="place", label="{dots}", fontsize={size}, {circle}];"#
    ));
    picture.line(format!(
        r#"{part} -> {part} [class="caption", label={name}, color=transparent, dir=none];"#
    ));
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
