//! Folds the runs that a reader has collected, and notes where their states and arcs are written.

use super::frame::Frame;
use crate::diagnostic::{Code, Diagnostic, Subject, quote};
use crate::model::{Clash, Id, Point, Spec, StepId, fold};
use crate::syntax::print;
use crate::text::{Edit, Span};

/// The most characters of the steps that a state without a name goes by.
const LABEL: usize = 40;

pub(super) fn add_runs(
    spec: &mut Spec,
    frame: &mut Frame,
    runs: &[Vec<Point<StepId>>],
    is_touched: &[bool],
    has_initial: bool,
) {
    let clashes = fold(spec, runs, is_touched, has_initial);
    let (map, mut labels) = (&mut frame.map, Vec::new());
    if map.states.len() == spec.initial.index() {
        let run = map.runs[0].0;
        map.states.push(Span { end: run.start + "run".len() as u32, ..run });
        labels.push((spec.initial, "(start)".to_owned()));
    }
    // States and arcs are numbered in the order in which the runs reach them.
    for (run, (_, spans)) in spec.runs.list.iter().zip(&map.runs) {
        let mut path = String::new();
        for (point, &span) in run.points.iter().zip(spans) {
            match *point {
                Point::Forbid(_) => {}
                Point::Name(state) => path = format!("@{}", print::state(spec, state)),
                Point::Step(arc) => {
                    path =
                        shortened(format!("{path} {}", print::bare_step(spec, spec.step_of(arc))));
                    map.arcs.extend((map.arcs.len() == arc.index()).then_some(span));
                    if map.states.len() == spec.arcs[arc].target.index() {
                        map.states.push(span);
                        labels.push((spec.arcs[arc].target, path.clone()));
                    }
                }
            }
        }
    }
    // Only a clash leaves a state that no step leads to.
    map.states.resize(spec.states.len(), map.name);
    labels.into_iter().for_each(|(state, label)| spec.states[state] = label);
    for clash in clashes {
        frame.diagnostics.push(two_names(spec, frame, clash));
    }
}

fn shortened(path: String) -> String {
    let path = path.trim_start();
    match path.char_indices().nth_back(LABEL) {
        Some((cut, _)) => {
            format!("… {}", path[cut..].split_once(' ').map_or(&path[cut..], |it| it.1))
        }
        None => path.to_owned(),
    }
}

fn two_names(spec: &Spec, frame: &Frame, Clash { run, point, names }: Clash) -> Diagnostic {
    let [one, other] = names.map(|it| quote(&spec.states[it]));
    let message = format!("the same steps lead both to {one} and to {other}");
    let mut clash = Diagnostic::new(Code::Nondeterministic, frame.map.runs[run].1[point], message)
        .related(frame.map.states[names[0]], format!("state {one}"))
        .hint("a state has one name: use the same one, or let the steps differ");
    if spec.runs.list[run].points[point] == Point::Name(names[1]) {
        let name = format!("@{}", print::state(spec, names[0]));
        let edit = Edit::new(clash.span, &name);
        clash = clash.about(Subject::Edit(format!("Change to `{name}`"), edit));
    }
    clash.states.extend(names.map(|it| spec.states[it].clone()));
    clash.about(Subject::Point(run, point))
}
