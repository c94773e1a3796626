//! Repairs that change what runs say.

use super::candidates::{Candidates, Change};
use super::enabled::Oracle;
use crate::budget::Outcome;
use crate::model::{Equivalence, Obligation, Point};
use crate::synthesis::failure::FailureKind;

/// The larger steps that are tried in place of one that cannot be maximal.
const MOST_EXTENSIONS: usize = 8;

/// Drops the `!` that cannot be met, or extends the step that cannot be maximal.
pub(super) fn yield_to_step(candidates: &mut Candidates) -> Outcome<()> {
    let (spec, state) = (candidates.spec(), candidates.failure.states[0]);
    match candidates.failure.kind.step(spec).and_then(|step| spec.obligation(state, &step)) {
        Some(Obligation::Forbidden(part)) => {
            let mut draft = candidates.draft();
            draft.removed.extend(spec.forbidding(state, &part));
            if let Some(&(run, position)) = draft.removed.first() {
                candidates.offer(Change::Remove(run, position), 3, draft)?;
            }
        }
        Some(Obligation::Maximal(arc, _)) if spec.open[state] => {
            let steps = Oracle::new(candidates.setting).steps(state, &candidates.budget)?;
            let larger = steps.into_iter().filter(|it| spec.step_of(arc).is_within(it));
            for step in larger.take(MOST_EXTENSIONS) {
                let mut draft = candidates.draft();
                draft.relabel(arc, step);
                candidates.offer(Change::Relabel(arc), 1, draft)?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// Drops an `@` that follows one of the forcing arcs. One that starts a run says where it starts, and stays.
pub(super) fn drop_name(candidates: &mut Candidates) -> Outcome<()> {
    let (spec, mut last) = (candidates.spec(), None);
    for ((run, position), _, point) in spec.points() {
        last = last.filter(|_| position > 0);
        match *point {
            Point::Step(arc) => last = Some(arc),
            Point::Name(_) if last.is_some_and(|arc| candidates.arcs.contains(&arc)) => {
                let mut draft = candidates.draft();
                draft.removed.push((run, position));
                candidates.offer(Change::Remove(run, position), 3, draft)?;
            }
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn ask_for_language(candidates: &mut Candidates) -> Outcome<()> {
    if candidates.failure.kind == FailureKind::Inseparable {
        let mut draft = candidates.draft();
        draft.spec.equivalence = Equivalence::Language;
        // It changes what every state means, like a mode.
        candidates.offer(Change::Language, 5, draft)?;
    }
    Ok(())
}
