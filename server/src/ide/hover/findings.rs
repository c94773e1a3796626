//! What exploring a stand-alone net or system has shown, and the classes that any is in.

use memsyn_core::model::{Class, Count, Net, PlaceId};
use memsyn_core::report::LoneCheck;
use memsyn_core::report::findings::{equation, pumping};
use memsyn_core::syntax::print;

use super::page::Page;

pub(super) fn place(page: &mut Page, check: &LoneCheck, id: PlaceId) {
    let Some((survey, laws)) = check.known() else { return };
    let bound = match survey.growing.iter().find(|it| it.places.contains(&id)) {
        Some(growing) => format!("none; {}", page.escaped(&pumping(&check.net, growing))),
        None if survey.is_complete => survey.peaks[id].to_string(),
        None => format!("not known; it reaches {}", survey.peaks[id]),
    };
    page.item("Bound", &bound);
    let (names, own) = (print::Objects::of(&check.net), laws.invariants.iter().flatten());
    page.list("Laws", own.filter(|it| it.weights.get(id) > 0), |page, it| {
        page.code(&equation(&names, it))
    });
}

/// `most` is the net's bound, if that is known.
pub(super) fn classes(page: &mut Page, net: &Net, most: Option<Count>) {
    let class = Class { bound: most, ..Class::of_net(net) };
    let compounds =
        ["marked-graph", "free-choice"].into_iter().filter(|it| class.states(Class::of(it, None)));
    let names: Vec<String> = class
        .names()
        .into_iter()
        .chain(compounds.map(Into::into))
        .map(|it| page.code(&it))
        .collect();
    page.item("Classes", &if names.is_empty() { "none".into() } else { names.join(", ") });
}
