//! Writes APT files. Membranes become locations.

use crate::formats::labels::labels_of;
use crate::formats::losses::{Losses, Refusal, ascii_id, require_basic, require_single_actions};
use crate::formats::scanner::clean_name;
use crate::model::{
    ActionId, Count, MembraneId, Membranes, Mode, Net, PlaceId, Spec, StateId, indexed,
};

/// APT's strings have no escapes.
fn string(text: &str) -> String {
    text.replace(|it: char| it == '"' || it.is_control(), "_")
}

/// The three types are keywords wherever they stand.
fn id(name: &str) -> String {
    if ["LTS", "PN", "LPN"].contains(&name) { format!("_{name}") } else { ascii_id(name) }
}

fn bracketed(options: impl IntoIterator<Item = String>) -> String {
    let options: Vec<String> = options.into_iter().filter(|it| !it.is_empty()).collect();
    if options.is_empty() { String::new() } else { format!("[{}]", options.join(", ")) }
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
    names.iter().map(|name| format!("location=\"{name}\"")).collect()
}

pub fn write_spec(spec: &Spec, losses: &mut Losses) -> Result<String, Refusal> {
    losses.plain_spec(spec, "APT")?;
    require_single_actions(spec, "APT")?;
    losses.mode(spec.mode, Mode::Seq, "APT");
    let states = losses.rename(spec.states.iter().map(String::as_str), id);
    let labels = losses.rename(spec.actions.iter().map(|it| it.name.as_str()), id);
    let located = spec.actions_by_membrane();
    let locations = locations(&spec.membranes, |it| !located[it].is_empty(), losses);
    let mut text = header(&spec.name, "LTS", losses) + "\n.states\n";
    for (at, state) in indexed::<StateId, _>(&states) {
        text.extend([state.as_str(), if at == spec.initial { "[initial]\n" } else { "\n" }]);
    }
    text += "\n.labels\n";
    for (action, label) in spec.actions.iter().zip(&labels) {
        text += &format!("{label}{}\n", bracketed(action.home.map(|home| locations[home].clone())));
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
    losses.counts(net, i32::MAX.into(), "APT");
    let places = losses.rename(net.places.iter().map(|it| it.name.as_str()), id);
    // A transition keeps its name as a label. Its id shares one namespace with the places.
    let names = losses
        .rename(net.transitions.iter().map(|it| it.name.as_str()), |it| string(&clean_name(it)));
    let labels = labels_of(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let ids = places.iter().chain(&names).map(String::as_str);
    let transitions = Losses::default().rename(ids, id).split_off(places.len());
    let is_labelled = transitions != names;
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
    let mut text =
        header(&net.name, if is_labelled { "LPN" } else { "PN" }, losses) + "\n.places\n";
    text.extend(
        net.places
            .iter()
            .zip(&places)
            .map(|(place, name)| format!("{name}{}\n", bracketed([locations[place.home].clone()]))),
    );
    text += "\n.transitions\n";
    for ((transition, id), (label, copy)) in net.transitions.iter().zip(&transitions).zip(labels) {
        let label = (label != id).then(|| format!("label=\"{label}\""));
        let options = label.into_iter().chain(copy.map(|it| format!("copy=\"{it}\"")));
        text +=
            &format!("{id}{}\n", bracketed(options.chain([locations[transition.home].clone()])));
    }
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
