//! A run's causal graph: the firings, step by step, with the objects that pass between them.

use std::collections::BTreeMap;

use super::picture::{Picture, html};
use crate::behaviour::Causes;
use crate::formats::captions::Captions;
use crate::model::{Count, PlaceId};

/// The characters of a name that are shown.
const NAME_LENGTH: usize = 22;

/// With `last`, only the firings of so many steps at the end are drawn.
pub fn draw_causes(causes: &Causes, last: Option<usize>) -> Picture {
    let (net, firings) = (causes.machine.source, &causes.firings);
    let steps = firings.last().map_or(0, |it| it.step);
    let hidden = last.map_or(0, |it| steps.saturating_sub(it));
    let first = firings.partition_point(|it| it.step <= hidden);
    let mut picture = Picture::styled(&net.name);
    let rules = Captions::of(net.transitions.iter().map(|it| it.name.as_str()), NAME_LENGTH);
    let objects = Captions::of(net.places.iter().map(|it| it.name.as_str()), NAME_LENGTH);
    picture.note =
        (hidden > 0).then(|| format!("Showing the last {} of {steps} steps.", steps - hidden));
    picture.line(r#"nodesep=0.25; ranksep=0.35; node [shape=box, style=filled, fillcolor=white, width=0.4, height=0.3];"#);
    picture.line(format!(
        r#"start [label="{}", shape=plaintext, style=""];"#,
        if hidden > 0 { "earlier" } else { "start" }
    ));
    for (at, firing) in firings.iter().enumerate().skip(first) {
        let name = html(&rules.counted(&net.transitions[firing.rule].name, firing.times));
        picture.line(format!(r#"n{at} [class="firing", label="{}: {name}"];"#, firing.step));
    }
    let mut links: BTreeMap<(usize, Option<usize>), BTreeMap<PlaceId, Count>> = BTreeMap::new();
    for used in causes.uses.iter().filter(|it| it.user >= first) {
        let link = links.entry((used.user, used.maker.filter(|&it| it >= first))).or_default();
        *link.entry(used.place).or_default() += used.count;
    }
    for ((user, maker), passed) in links {
        let items: Vec<String> = passed
            .iter()
            .map(|(&place, &count)| objects.counted(&net.places[place].name, count))
            .collect();
        let (from, since) =
            maker.map_or(("start".into(), hidden), |it| (format!("n{it}"), firings[it].step));
        let (label, length) = (html(&items.join(objects.gap())), firings[user].step - since);
        picture.line(format!(r#"{from} -> n{user} [label=" {label} ", minlen={length}];"#));
    }
    picture.dot += "}\n";
    picture
}
