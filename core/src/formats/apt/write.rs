//! Writes APT files. Membranes become locations.

use crate::formats::losses::{Losses, Refusal, ascii_id, require_basic, require_single_actions};
use crate::model::{
    ActionId, Count, MembraneId, Membranes, Mode, Net, PlaceId, Spec, StateId, indexed,
};

/// APT's strings have no escapes.
fn string(text: &str) -> String {
    text.replace(|it: char| it == '"' || it.is_control(), "_")
}

fn header(name: &str, kind: &str, losses: &mut Losses) -> String {
    format!(".name \"{}\"\n.type {kind}\n", losses.rename([name].into_iter(), string).concat())
}

/// The option that locates a node in each membrane.
fn locations(
    membranes: &Membranes,
    is_used: impl Fn(MembraneId) -> bool,
    losses: &mut Losses,
) -> Vec<String> {
    if !membranes.declared {
        return vec![String::new()];
    }
    if !membranes.flat {
        losses.warn("APT has locations but no membranes, so how they nest is lost");
    }
    if !membranes.ids().all(is_used) {
        losses.warn(format!("a {} that holds nothing is left out", membranes.word()));
    }
    let names = losses.rename(membranes.nodes.iter().map(|it| it.name.as_str()), string);
    names.iter().map(|name| format!("[location=\"{name}\"]")).collect()
}

pub fn write_spec(spec: &Spec, losses: &mut Losses) -> Result<String, Refusal> {
    losses.plain_spec(spec, "APT")?;
    require_single_actions(spec, "APT")?;
    losses.mode(spec.mode, Mode::Seq, "APT");
    let states = losses.rename(spec.states.iter().map(String::as_str), ascii_id);
    let labels = losses.rename(spec.actions.iter().map(|it| it.name.as_str()), ascii_id);
    let located = spec.actions_by_membrane();
    let locations = locations(&spec.membranes, |it| !located[it].is_empty(), losses);
    let mut text = header(&spec.name, "LTS", losses) + "\n.states\n";
    for (id, state) in indexed::<StateId, _>(&states) {
        text.extend([state.as_str(), if id == spec.initial { "[initial]\n" } else { "\n" }]);
    }
    text += "\n.labels\n";
    for (action, label) in spec.actions.iter().zip(&labels) {
        text.extend([label.as_str(), action.home.map_or("", |home| &locations[home]), "\n"]);
    }
    text += "\n.arcs\n";
    for arc in &spec.arcs {
        let label = &labels[spec.steps[arc.step].items()[0].0];
        text.extend([&states[arc.source], " ", label, " ", &states[arc.target], "\n"]);
    }
    Ok(text)
}

pub fn write_net(net: &Net, losses: &mut Losses) -> Result<String, Refusal> {
    require_basic(net, "APT")?;
    losses.mode(net.mode, Mode::Seq, "APT");
    let counts = net
        .places
        .iter()
        .map(|it| it.tokens)
        .chain(net.transitions.iter().flat_map(|it| it.flows().map(|flow| flow.2)));
    if counts.max() > Some(i32::MAX.into()) {
        losses.warn(format!("APT itself reads no count above {}", i32::MAX));
    }
    // Places and transitions share one namespace there.
    let all = net
        .transitions
        .iter()
        .map(|it| it.name.as_str())
        .chain(net.places.iter().map(|it| it.name.as_str()));
    let names = losses.rename(all, ascii_id);
    let (transitions, places) = names.split_at(net.transitions.len());
    let contents = (net.places_by_membrane(), net.transitions_by_membrane());
    let locations = locations(
        &net.membranes,
        |it| !contents.0[it].is_empty() || !contents.1[it].is_empty(),
        losses,
    );
    let set = |items: &mut dyn Iterator<Item = (PlaceId, Count)>| {
        let item = |(place, count): (PlaceId, Count)| {
            if count == 1 { places[place].clone() } else { format!("{count}*{}", places[place]) }
        };
        format!("{{{}}}", items.map(item).collect::<Vec<_>>().join(", "))
    };
    let mut text = header(&net.name, "PN", losses) + "\n.places\n";
    text.extend(
        net.places
            .iter()
            .zip(places)
            .map(|(place, name)| format!("{name}{}\n", locations[place.home])),
    );
    text += "\n.transitions\n";
    text.extend(
        net.transitions
            .iter()
            .zip(transitions)
            .map(|(it, name)| format!("{name}{}\n", locations[it.home])),
    );
    text += "\n.flows\n";
    for (id, it) in indexed::<ActionId, _>(&net.transitions) {
        text += &format!(
            "{}: {} -> {}\n",
            transitions[id],
            set(&mut it.takes().iter()),
            set(&mut it.gives().iter())
        );
    }
    let marking = set(&mut indexed(&net.places)
        .map(|(id, place)| (id, place.tokens))
        .filter(|item| item.1 > 0));
    Ok(text + &format!("\n.initial_marking {marking}\n"))
}
