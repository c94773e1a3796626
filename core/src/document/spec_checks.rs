//! The paper's assumptions on a step transition system.

use super::frame::Frame;
use crate::diagnostic::{Code, Diagnostic, Subject, quote, the_state};
use crate::model::{ActionId, ArcId, Id, Mode, Point, Semantics, Spec, StateId, ids, indexed};
use crate::syntax::print;
use crate::text::excerpt;

pub(super) fn check(spec: &Spec, frame: &mut Frame, is_declared: &[bool]) {
    arcs(spec, frame);
    actions(spec, frame, is_declared);
    reachability(spec, frame);
}

/// Also removes the arcs that repeat an earlier one.
pub(super) fn determinism(spec: &mut Spec, frame: &mut Frame) {
    let (sorted, _) = spec.adjacency();
    let mut latest: Vec<Option<(StateId, ArcId)>> = vec![None; spec.steps.len()];
    let mut clashes = Vec::new();
    for id in sorted {
        let arc = spec.arcs[id];
        match latest[arc.step] {
            Some((source, first)) if source == arc.source => clashes.push((id, first)),
            _ => latest[arc.step] = Some((arc.source, id)),
        }
    }
    clashes.sort_unstable();
    let mut rivals = rustc_hash::FxHashMap::default();
    let mut repeats = Vec::new();
    clashes.retain(|&(id, first)| {
        let same = if spec.arcs[id] == spec.arcs[first] {
            first
        } else {
            *rivals.entry(spec.arcs[id]).or_insert(id)
        };
        repeats.extend((same != id).then_some((id, same)));
        same == id
    });
    let renumbered =
        |id: ArcId| ArcId::new(id.index() - repeats.partition_point(|repeat| repeat.0 < id));
    for (id, first) in clashes {
        let (arc, other) = (spec.arcs[id], spec.arcs[first]);
        let [source, one, another] =
            [arc.source, other.target, arc.target].map(|it| quote(&spec.states[it]));
        let step = print::step(spec, &spec.steps[arc.step]);
        let message =
            format!("{} leads from {source} both to {one} and to {another}", excerpt(&step));
        let clash = Diagnostic::new(Code::Nondeterministic, frame.map.arcs[id], message)
            .related(frame.map.arcs[first], "the other arc")
            .hint("a step has one effect: drop one arc, or give it another action");
        frame.diagnostics.push(clash.about(Subject::Arc(renumbered(id))));
    }
    if !repeats.is_empty() {
        frame.map.repeats =
            repeats.iter().map(|&(id, same)| (renumbered(same), frame.map.arcs[id])).collect();
        let kept = (0..spec.arcs.len())
            .map(ArcId::new)
            .filter(|id| repeats.binary_search_by_key(id, |it| it.0).is_err());
        (spec.arcs, frame.map.arcs) = kept.map(|id| (spec.arcs[id], frame.map.arcs[id])).unzip();
    }
}

fn arcs(spec: &Spec, frame: &mut Frame) {
    for (id, arc) in indexed::<ArcId, _>(&spec.arcs) {
        let (step, span) = (&spec.steps[arc.step], frame.map.arcs[id]);
        let invalid = |message: String| Diagnostic::new(Code::InvalidStructure, span, message);
        let fault = if step.is_empty() {
            Diagnostic::new(Code::EmptyStep, span, "an empty step cannot change the state")
                .hint("name what happens on this arc")
        } else if spec.mode == Mode::Seq && step.only().is_none() {
            invalid("mode `seq` allows one action a step".into())
                .hint("use mode `free`, `max` or `lmax` for larger steps")
        } else if spec.semantics == Semantics::Set && step.iter().any(|item| item.1 > 1) {
            Frame::count_in_set(span)
        } else {
            continue;
        };
        frame.diagnostics.push(fault.about(Subject::Arc(id)));
    }
    let runs =
        spec.runs.list.iter().zip(&frame.map.runs).filter(|_| spec.semantics == Semantics::Set);
    for (point, &span) in runs.flat_map(|(run, spans)| run.points.iter().zip(&spans.1)) {
        if matches!(point, Point::Forbid(step) if step.iter().any(|item| item.1 > 1)) {
            frame
                .diagnostics
                .push(Diagnostic { subjects: Vec::new(), ..Frame::count_in_set(span) });
        }
    }
}

fn actions(spec: &Spec, frame: &mut Frame, is_declared: &[bool]) {
    let used = spec.used_actions();
    for (id, action) in indexed::<ActionId, _>(&spec.actions) {
        let (span, name) = (frame.map.actions[id], quote(&action.name));
        if action.home.is_none() {
            let word = spec.membranes.word();
            // A declared action that is never used is the likeliest thing to have been meant.
            let located = |unused_only: bool| {
                let located =
                    indexed::<ActionId, _>(&spec.actions).filter(|(_, it)| it.home.is_some());
                let pool = located
                    .filter(|&(other, _)| !(unused_only && used[other]))
                    .map(|(_, it)| it.name.as_str());
                frame.nearest(&action.name, pool)
            };
            let meant = located(true)
                .or_else(|| located(false).filter(|_| action.name.chars().count() > 2));
            let unlocated =
                Diagnostic::new(Code::UnlocatedAction, span, format!("{name} is in no {word}"))
                    .hint(format!("list it after `actions` in one {word}"))
                    .suggest(meant.filter(|_| !is_declared[id]), span);
            frame.diagnostics.push(unlocated.about(Subject::Action(id)));
        } else if !used[id] && is_declared[id] {
            let unused = Diagnostic::new(Code::UnusedAction, span, format!("{name} is on no arc"));
            frame
                .diagnostics
                .push(unused.hint("its rule will never fire").about(Subject::Action(id)));
        }
    }
}

fn reachability(spec: &Spec, frame: &mut Frame) {
    let reached = spec.reachable();
    // Of two names for one state, only the first is reached.
    let has_clash =
        frame.diagnostics.iter().any(|it| matches!(it.subjects.last(), Some(Subject::Point(..))));
    if !reached.contains(&false) || has_clash {
        return;
    }
    let (mut is_target, mut is_source) = (vec![false; reached.len()], vec![false; reached.len()]);
    spec.arcs.iter().for_each(|arc| (is_source[arc.source], is_target[arc.target]) = (true, true));
    let has_root =
        reached.iter().zip(&is_target).any(|(reached, is_target)| !reached && !is_target);
    let named = |wanted: &dyn Fn(StateId) -> bool, frame: &Frame, state: StateId| {
        let pool = indexed(&spec.states)
            .filter(|entry| wanted(entry.0) && spec.runs.is_named(entry.0))
            .map(|entry| entry.1.as_str());
        frame.nearest(&spec.states[state], pool).map(print::id)
    };
    // A run that is not reached begins with a name.
    for state in ids(reached.len()).filter(|&it: &StateId| !reached[it] && spec.runs.is_named(it)) {
        let (span, name, initial) =
            (frame.map.states[state], &spec.states[state], the_state(spec, spec.initial));
        let mut lost = Diagnostic::new(
            Code::UnreachableState,
            span,
            format!("no path leads from {initial} to {}", quote(name)),
        )
        .hint("add an arc that leads here, or remove the state");
        if let Some(stated) = frame.map.initial.filter(|_| !is_source[spec.initial]) {
            let meant = named(&|other| is_source[other], frame, spec.initial);
            lost = lost
                .related(stated, "no arc leaves the initial state")
                .suggest_text(meant.as_deref(), stated);
        } else if !is_target[state] {
            let dead_end = named(
                &|other| reached[other] && !is_source[other] && !spec.open[other],
                frame,
                state,
            );
            lost = lost.suggest_text(
                dead_end.or_else(|| named(&|other| reached[other], frame, state)).as_deref(),
                span,
            );
        }
        if is_target[state] && has_root {
            lost = Diagnostic { is_echo: true, ..lost.hint("only unreachable states lead here") };
        }
        lost.states.push(name.clone());
        frame.diagnostics.push(lost.about(Subject::State(state)));
    }
}
