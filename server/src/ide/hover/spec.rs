//! States, actions and arcs.

use memsyn_core::diagnostic::plural;
use memsyn_core::model::{
    ActionId, ArcId, Net, Notation, PlaceId, Point, Semantics, Side, Spec, StateId, Step, ids,
};
use memsyn_core::report::SpecCheck;
use memsyn_core::syntax::print;
use memsyn_core::synthesis::FailureKind;

use super::page::{MOST, Page};
use crate::ide::regions::Regions;

const MOST_ITEMS: usize = 16;

pub(super) fn state(
    page: &mut Page,
    spec: &Spec,
    state: StateId,
    regions: Option<Regions>,
    check: Option<&SpecCheck>,
) {
    page.heading("state", &spec.states[state]);
    page.remark(if state == spec.initial { ", initial" } else { "" }).remark(
        match (spec.open[state], spec.runs.is_tight(state)) {
            (_, true) => ", passed only by runs",
            (true, _) => ", open",
            _ => "",
        },
    );
    if let Some(regions) = regions {
        page.item(
            if regions.is_synthesised { "Marking, as synthesised" } else { "Marking" },
            &page.code(&regions.written(&regions.marking(state), MOST_ITEMS)),
        );
    }
    let arcs: Vec<_> = spec.arcs_from(state).map(|entry| *entry.1).collect();
    page.list("Steps", &arcs, |page, arc| {
        let step = page.code(&print::step(spec, &spec.steps[arc.step]));
        if spec.runs.is_named(arc.target) {
            format!("{step} to {}", page.code(&spec.states[arc.target]))
        } else {
            step
        }
    });
    if arcs.is_empty() {
        page.item("Steps", if spec.open[state] { "not specified" } else { "none" });
    }
    implied(page, spec, state, check, "Implied");
    if let Some(regions) = regions.filter(|_| !spec.open[state]) {
        let mut occurs = vec![false; spec.actions.len()];
        arcs.iter()
            .flat_map(|arc| spec.steps[arc.step].keys())
            .for_each(|action| occurs[action] = true);
        page.list(
            "Blocked",
            ids::<ActionId>(occurs.len()).filter(|&it| !occurs[it]),
            |page, action| {
                let blocker = ids::<PlaceId>(regions.net.places.len())
                    .find(|&it| regions.table.blocks(it, state, &Step::single(action)));
                format!(
                    "{} by {}",
                    page.code(&spec.actions[action].name),
                    blocker.map_or("nothing".into(), |it| page.code(&regions.name(it)))
                )
            },
        );
    }
    let failures =
        check.and_then(|it| it.decision.as_ref().ok()).into_iter().flat_map(|it| &it.failures);
    for failure in failures.filter(|it| it.states.binary_search(&state).is_ok()) {
        match (&failure.kind, failure.kind.step(spec)) {
            (FailureKind::Inseparable, _) => {
                page.list(
                    "Inseparable from",
                    failure.states.iter().filter(|&&it| it != state),
                    |page, &it| page.code(&spec.states[it]),
                );
            }
            (_, Some(step)) => page
                .item("Not closed, as this is enabled too", &page.code(&print::step(spec, &step))),
            (_, None) => {}
        }
    }
}

/// A step or a `!` of a run, which is read at `state`.
pub(super) fn point(
    page: &mut Page,
    spec: &Spec,
    state: StateId,
    point: &Point,
    regions: Option<Regions>,
    check: Option<&SpecCheck>,
) {
    page.heading("", &print::point(spec, point, |it| spec.step_of(it)));
    page.remark(&format!(" {}", page.escaped(&print::at(spec, state))));
    match (point, regions) {
        (&Point::Step(id), _) => {
            arc(page, spec, id, regions);
            implied(page, spec, spec.arcs[id].target, check, "Implied next");
            for (action, regions) in
                spec.step_of(id).keys().take(MOST).filter_map(|it| Some((it, regions?)))
            {
                page.listing(&rule(regions, action));
            }
        }
        (Point::Forbid(step), Some(regions)) => {
            page.item("Marking", &page.code(&regions.written(&regions.marking(state), MOST_ITEMS)));
            let blockers = ids::<PlaceId>(regions.net.places.len())
                .filter(|&it| regions.table.blocks(it, state, step));
            page.names("Blocked by", blockers.map(|it| regions.name(it)));
        }
        _ => {}
    }
}

fn implied(page: &mut Page, spec: &Spec, state: StateId, check: Option<&SpecCheck>, label: &str) {
    let all = check.and_then(|it| it.decision.as_ref().ok()).into_iter().flat_map(|it| &it.implied);
    page.names(
        label,
        all.filter(|it| it.state == state).map(|it| print::bare_step(spec, &it.step)),
    );
}

fn rule(Regions { net, is_synthesised, .. }: Regions, action: ActionId) -> String {
    match is_synthesised {
        true => print::transition(
            &Net { notation: net.notation_for(Notation::System), ..net.clone() },
            action,
        ),
        false => print::transition(net, action),
    }
}

pub(super) fn action(page: &mut Page, spec: &Spec, action: ActionId, regions: Option<Regions>) {
    page.heading("action", &spec.actions[action].name)
        .home(&spec.membranes, spec.actions[action].home);
    if let Some(regions) = regions {
        let whose = format!("In {}:", page.code(&regions.net.name));
        page.text(if regions.is_synthesised { "Synthesised:" } else { &whose })
            .listing(&rule(regions, action));
    }
    occurrences(page, spec, Some(action));
}

pub(super) fn occurrences(page: &mut Page, spec: &Spec, action: Option<ActionId>) {
    let holds: Vec<bool> =
        spec.steps.iter().map(|step| action.is_some_and(|it| step.get(it) > 0)).collect();
    let (mut is_source, mut arcs) = (vec![false; spec.states.len()], 0);
    for arc in spec.arcs.iter().filter(|arc| holds[arc.step]) {
        (is_source[arc.source], arcs) = (true, arcs + 1);
    }
    page.item("On", &plural(arcs, "arc"));
    page.list(
        "Fires at",
        spec.states.iter().zip(is_source).filter(|it| it.1),
        |page, (name, _)| page.code(name),
    );
}

pub(super) fn arc(page: &mut Page, spec: &Spec, id: ArcId, regions: Option<Regions>) {
    let (arc, step) = (spec.arcs[id], spec.step_of(id));
    let mut homes: Vec<_> = step
        .keys()
        .filter_map(|action| spec.actions[action].home)
        .filter(|_| spec.membranes.declared)
        .collect();
    homes.sort_unstable();
    homes.dedup();
    page.names("Acts in", homes.into_iter().map(|it| spec.membranes.name(it).to_owned()));
    let Some(regions) = regions else {
        return page.item("Size", &plural(step.size() as usize, "action"));
    };
    if regions.is_synthesised {
        page.text("As synthesised:");
    }
    for (label, side) in [("Takes", Side::Takes), ("Gives", Side::Gives)] {
        let most = if spec.semantics == Semantics::Set { 1 } else { i64::MAX };
        let items: Vec<_> = regions
            .net
            .side_of_step(step, side)
            .iter()
            .map(|(place, count)| (place, count.min(most)))
            .collect();
        page.item(label, &page.code(&regions.written(&items, 2 * MOST)));
    }
    for (label, state) in [("Before", arc.source), ("After", arc.target)] {
        page.item(label, &page.code(&regions.written(&regions.marking(state), MOST_ITEMS)));
    }
}
