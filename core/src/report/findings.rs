//! Words what a net or system does on its own.

use crate::behaviour::{Growing, Law, Survey};
use crate::diagnostic::{Code, Diagnostic, enumerate, plural, quote};
use crate::document::SourceMap;
use crate::model::{ActionId, Count, Net, PlaceId, Step};
use crate::syntax::print;
use crate::text::excerpt;

/// The steps of a path that a sentence shows.
const MOST_STEPS: usize = 24;

/// In a few words: "halts · 12 states".
pub fn headline(net: &Net, survey: &Survey) -> String {
    let (unbounded, states) = (survey.unbounded(), plural(survey.states, "state"));
    let fate = match (survey.always_halts, survey.halts > 0, survey.is_complete) {
        _ if !unbounded.is_empty() => return grow(net, &unbounded),
        (Some(true), ..) => "halts",
        (_, true, _) => "can halt",
        (_, _, true) => "never halts",
        _ => return format!("at least {states}"),
    };
    format!("{fate} · {}{states}", if survey.is_complete { "" } else { "at least " })
}

fn grow(net: &Net, places: &[PlaceId]) -> String {
    let names = print::Objects::of(net);
    let verb = if places.len() == 1 { "grows" } else { "grow" };
    format!(
        "{} {verb} without bound",
        enumerate(places.iter().map(|&it| format!("`{}`", excerpt(&names.name(it)))))
    )
}

/// The places, and the steps that pump them.
pub fn pumping(net: &Net, growing: &Growing) -> String {
    let way = if growing.way.is_empty() {
        String::new()
    } else {
        format!("after `{}`, ", path(net, &growing.way))
    };
    format!(
        "{}: {way}`{}` can repeat for ever",
        grow(net, &growing.places),
        path(net, &growing.cycle)
    )
}

/// As in a run. A long one keeps its ends.
pub fn path(net: &Net, steps: &[Step]) -> String {
    let shown = |steps: &[Step]| {
        steps
            .iter()
            .map(|it| print::bare_step_with(it, |id| &net.transitions[id].name))
            .collect::<Vec<_>>()
            .join(" ")
    };
    match steps.len() > MOST_STEPS {
        true => format!(
            "{} … {}",
            shown(&steps[..MOST_STEPS / 2]),
            shown(&steps[steps.len() - MOST_STEPS / 2..])
        ),
        false => shown(steps),
    }
}

/// `free + 2·bound = 4`.
pub fn equation(names: &print::Objects, law: &Law) -> String {
    let term = |(place, weight): (PlaceId, Count)| {
        let name = if names.is_shared(place) {
            format!("({})", names.name(place))
        } else {
            names.name(place)
        };
        if weight == 1 { name } else { format!("{weight}·{name}") }
    };
    format!("{} = {}", law.weights.iter().map(term).collect::<Vec<_>>().join(" + "), law.total)
}

pub(super) fn dead_rules(net: &Net, survey: &Survey, map: &SourceMap) -> Vec<Diagnostic> {
    let dead = |&rule: &ActionId| {
        let message = format!("{} never fires", quote(&net.transitions[rule].name));
        Diagnostic::new(Code::DeadRule, map.whole_rule(rule), message)
    };
    survey.dead.iter().flatten().map(dead).collect()
}
