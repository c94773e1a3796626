//! Words the steps that every system for some runs can do as well.

use super::digest::{Detail, counting_rest};
use crate::diagnostic::{Code, Diagnostic, Subject, at_state, quote};
use crate::document::SourceMap;
use crate::model::{ArcId, Spec};
use crate::syntax::print;
use crate::synthesis::Decision;
use crate::text::Span;

/// Each stands at its own point and is quiet, so people are shown many.
const MOST: usize = 1_000;

pub(super) fn implied_steps(
    spec: &Spec,
    decision: &Decision,
    map: &SourceMap,
    detail: Detail,
) -> Vec<Diagnostic> {
    let most = if detail == Detail::Digest { MOST } else { usize::MAX };
    let mut shown = Vec::new();
    for (index, implied) in decision.implied.iter().enumerate().take(most) {
        let step = quote(&print::bare_step(spec, &implied.step));
        let message = format!("{}, {step} can fire too", at_state(spec, implied.state));
        let mut note = Diagnostic::new(Code::ImpliedStep, map.states[implied.state], message)
            .hint("it fires in every system with these runs; accept it as a run, split an action or allow a guard");
        note.related = forcing(spec, map, &implied.arcs);
        note.states.push(spec.states[implied.state].clone());
        shown.push(note.about(Subject::Implied(index)));
    }
    let hidden = decision.implied.len() - shown.len();
    let mut shown = counting_rest(shown, hidden);
    if decision.is_cut_short && decision.failures.is_empty() {
        let message = "the spec is realisable, but a limit ended the search for implied steps";
        shown.push(
            Diagnostic::new(Code::ImpliedStep, map.name, message)
                .hint("raise the budget to see them"),
        );
    }
    shown
}

/// Each run from the first of its steps among the arcs to the last, and each arc that is stated.
fn forcing(spec: &Spec, map: &SourceMap, arcs: &[ArcId]) -> Vec<(Span, String)> {
    let run_of = |arc: &ArcId| {
        map.run_at(map.arcs[*arc].start as usize).filter(|_| !spec.runs.is_stated(*arc))
    };
    let related = |arcs: &[ArcId]| {
        let span = map.arcs[arcs[0]].to(map.arcs[arcs[arcs.len() - 1]]);
        (span, format!("forced by this {}", if run_of(&arcs[0]).is_some() { "run" } else { "arc" }))
    };
    arcs.chunk_by(|a, b| run_of(a).is_some() && run_of(a) == run_of(b)).map(related).collect()
}
