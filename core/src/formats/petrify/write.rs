//! Writes state graphs and nets. All events are declared as `.inputs`, as APT knows no other kind.

use std::collections::BTreeSet;

use super::directives::signal_of;
use super::net::CAPACITY_WORK;
use crate::budget::Budget;
use crate::formats::labels::split_copy;
use crate::formats::losses::{Losses, Refusal, ascii_word, require_basic, require_single_actions};
use crate::model::{ActionId, Count, Mode, Net, Place, PlaceId, Spec, Step, indexed};
use crate::semantics::peaks;

const NAME: &str = "petrify";

/// `.state graph` makes a keyword of its second word.
fn word(name: &str) -> String {
    if name == "graph" { "graph_".into() } else { ascii_word(name) }
}

/// A signal or its edge, perhaps with the number of a copy.
fn event(name: &str) -> String {
    let is_numbered_well = split_copy(name).is_none_or(|it| !it.1.starts_with('0'));
    let signal = signal_of(name);
    if is_numbered_well && word(signal) == signal { name.to_owned() } else { word(name) }
}

/// Names for events that differ, even where `a~` and `a` are one.
fn events<'a>(names: impl Iterator<Item = &'a str> + Clone, losses: &mut Losses) -> Vec<String> {
    let all: BTreeSet<&str> = names.clone().collect();
    let has_twin = |name: &str| name.contains('~') && all.contains(name.replace('~', "").as_str());
    losses.rename(names, |name| if has_twin(name) { word(name) } else { event(name) })
}

fn header(name: &str, events: &[String], losses: &mut Losses) -> String {
    let model = losses.rename([name].into_iter(), word).concat();
    let signals: BTreeSet<&str> = events.iter().map(|event| signal_of(event)).collect();
    format!(".model {model}\n.inputs {}\n", Vec::from_iter(signals).join(" "))
}

pub fn write_spec(spec: &Spec, losses: &mut Losses) -> Result<String, Refusal> {
    losses.plain_spec(spec, NAME)?;
    require_single_actions(spec, NAME)?;
    losses.arcs_only(spec, NAME);
    losses.mode(spec.mode, Mode::Seq, NAME);
    let states = losses.rename(spec.states.iter().map(String::as_str), word);
    let events = events(spec.actions.iter().map(|it| it.name.as_str()), losses);
    let mut text = header(&spec.name, &events, losses) + ".state graph\n";
    for arc in &spec.arcs {
        let event = &events[spec.steps[arc.step].items()[0].0];
        text.extend([&states[arc.source], " ", event, " ", &states[arc.target], "\n"]);
    }
    Ok(text + &format!(".marking {{{}}}\n.end\n", states[spec.initial]))
}

pub fn write_net(net: &Net, losses: &mut Losses) -> Result<String, Refusal> {
    require_basic(net, NAME)?;
    losses.mode(net.mode, Mode::Seq, NAME);
    losses.counts(net, i32::MAX.into(), NAME);
    if net.membranes.declared {
        losses.warn(format!("{NAME} cannot hold membranes or localities"));
    }
    if net.transitions.iter().flat_map(|it| it.flows()).any(|flow| flow.2 > 1) {
        losses.warn("Workcraft reads no weights, although petrify does");
    }
    let (events, columns) =
        (events(net.transitions.iter().map(|it| it.name.as_str()), losses), net.columns());
    let places = place_names(net, &events, &columns, losses);
    let weighted = |name: &str, weight| {
        if weight == 1 { format!(" {name}") } else { format!(" {name}({weight})") }
    };
    let mut text = header(&net.name, &events, losses) + ".graph\n";
    for (id, transition) in indexed::<ActionId, _>(&net.transitions) {
        text += &events[id];
        text.extend(transition.gives().iter().map(
            |(place, weight)| match columns[place][0].only() {
                Some(next) if places[place].starts_with('<') => weighted(&events[next], 1),
                _ => weighted(&places[place], weight),
            },
        ));
        text += "\n";
    }
    for (name, [takers, ..]) in places.iter().zip(&columns).filter(|it| !it.0.starts_with('<')) {
        text += name;
        text.extend(takers.iter().map(|(taker, weight)| weighted(&events[taker], weight)));
        text += "\n";
    }

    // petrify takes a place to hold at most one token, unless it is told otherwise.
    let (peaks, is_whole) =
        peaks(&Net { mode: Mode::Seq, ..net.clone() }, &Budget::new(CAPACITY_WORK));
    let listed = |counts: &[Count], least: Count| {
        let held = indexed::<PlaceId, _>(counts).filter(|it| *it.1 >= least);
        let entry = |(id, &count): (PlaceId, &Count)| {
            if count == 1 { places[id].clone() } else { format!("{}={count}", places[id]) }
        };
        held.map(entry).collect::<Vec<_>>().join(" ")
    };
    match (is_whole, listed(&peaks, 2)) {
        (false, _) => losses.warn(
            "the net is too large or unbounded, so the capacities that petrify needs are left out",
        ),
        (true, capacities) if capacities.is_empty() => {}
        (true, capacities) => text += &format!(".capacity {capacities}\n"),
    }
    Ok(text + &format!(".marking {{{}}}\n.end\n", listed(&net.initial_marking(), 1)))
}

/// A place that is named `<a,b>` after its only two arcs stays implicit. No other shares a signal's name.
fn place_names(
    net: &Net,
    events: &[String],
    columns: &[[Step; 4]],
    losses: &mut Losses,
) -> Vec<String> {
    let implicit = |(place, [takers, givers, ..]): (&Place, &[Step; 4])| {
        let name = format!("<{},{}>", events[givers.only()?], events[takers.only()?]);
        (name == place.name).then_some(name)
    };
    let kept: Vec<Option<String>> = net.places.iter().zip(columns).map(implicit).collect();
    let signals: BTreeSet<&str> = events.iter().map(|event| signal_of(event)).collect();
    let others =
        net.places.iter().zip(&kept).filter(|it| it.1.is_none()).map(|it| it.0.name.as_str());
    let names = losses.rename(signals.iter().copied().chain(others), word);
    let mut names = names.into_iter().skip(signals.len());
    kept.into_iter().filter_map(|name| name.or_else(|| names.next())).collect()
}
