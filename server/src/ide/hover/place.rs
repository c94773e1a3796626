//! A place or object as a region.

use std::collections::BTreeMap;

use memsyn_core::budget::Budget;
use memsyn_core::diagnostic::plural;
use memsyn_core::model::{ActionId, Count, Net, PlaceId, Side, StateId, indexed};
use memsyn_core::syntax::print;

use super::page::{MOST, Page};
use crate::ide::regions::Regions;

/// Beyond this many states times places, finding what only one place does would hold up the hover.
const SOLE_PROBLEMS_WORK: u64 = 20_000_000;

pub(super) fn place(page: &mut Page, net: &Net, id: PlaceId, regions: Option<Regions>) {
    let place = &net.places[id];
    page.heading(net.notation.place_word(), &place.name);
    match place.is_outside {
        true => page.remark(" in the environment"),
        false => page.home(&net.membranes, Some(place.home)),
    };
    page.item("Initially", &place.tokens.to_string());
    let labels = [
        (Side::Gives, "Given by"),
        (Side::Takes, "Taken by"),
        (Side::Promoters, "Promotes"),
        (Side::Inhibitors, "Inhibits"),
    ];
    for (side, label) in labels {
        let users = indexed::<ActionId, _>(&net.transitions)
            .map(|(_, it)| (it, it.side(side).get(id)))
            .filter(|it| it.1 > 0);
        page.list(label, users, |page, (it, count)| {
            format!(
                "{}{}",
                page.code(&it.name),
                if count > 1 { format!(" ({count})") } else { String::new() }
            )
        });
    }
    let Some(Regions { spec, table, net: aligned, .. }) = regions else { return };
    let tokens = match &table.tokens[id] {
        Ok(tokens) => tokens,
        Err(failure) => {
            page.text(&format!(
                "It is not a region: it breaks {}.",
                page.code(&print::arc(spec, &spec.arcs[failure.arc()]))
            ));
            return;
        }
    };
    let mut by_count: BTreeMap<Count, Vec<StateId>> = BTreeMap::new();
    tokens.by_state().for_each(|(state, count)| by_count.entry(count).or_default().push(state));
    let bound = by_count.keys().next_back().copied().unwrap_or(0);
    page.item(
        "Bound",
        &format!(
            "{bound}{}",
            if spec.open.contains(&true) { ", as far as the spec goes" } else { "" }
        ),
    );
    page.text(&format!("As a region of {}:", page.code(&spec.name)));
    for (&count, states) in by_count.iter().rev().take(MOST) {
        page.list(&plural(count as usize, "token"), states, |page, &state| {
            page.code(&spec.states[state])
        });
    }
    if by_count.len() > MOST {
        page.item("Fewer", &format!("{} more counts", by_count.len() - MOST));
    }
    let Ok(sole) = table.sole_problems(id, MOST + 1, &Budget::new(SOLE_PROBLEMS_WORK)) else {
        return;
    };
    let more = |count: usize| if count > MOST { ", and more" } else { "" };
    let state = |page: &Page, state: StateId| page.code(&spec.states[state]);
    let blocked = sole.blocked.iter().take(MOST).map(|(at, step)| {
        let word = if spec.runs.is_named(*at) || *at == spec.initial { "at" } else { "after" };
        format!("{} {word} {}", page.code(&print::step(spec, step)), state(page, *at))
    });
    let separated = sole
        .separated
        .iter()
        .take(MOST)
        .map(|&(a, b)| format!("{} from {}", state(page, a), state(page, b)));
    let lines = [
        ("Only it blocks", blocked.collect::<Vec<_>>(), sole.blocked.len()),
        ("Only it separates", separated.collect(), sole.separated.len()),
    ];
    for (label, items, count) in lines.into_iter().filter(|line| line.2 > 0) {
        page.item(label, &(items.join(", ") + more(count)));
    }
    if sole.blocked.is_empty() && sole.separated.is_empty() {
        page.text(if !table.is_only_input(aligned, id) {
            "It is redundant: the others block and separate as much."
        } else {
            "It is only there so that a rule consumes something."
        });
    }
}
