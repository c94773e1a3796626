//! A spec's failures, as what a picture marks.

use super::spec_failures::conflict;
use crate::formats::dot::{Mark, Sign};
use crate::model::Spec;
use crate::synthesis::{Failure, FailureKind, ShapeFailure};

pub fn marks(spec: &Spec, failures: &[Failure]) -> Vec<Mark> {
    let mark = |failure: &Failure| {
        let mut why = failure.explanation.clone().unwrap_or_default();
        let sign = match &failure.kind {
            FailureKind::Inseparable => Sign::Alike,
            FailureKind::Unfed(action) => Sign::Unfed(*action),
            FailureKind::Unblockable(step) => Sign::Unblockable(step.clone()),
            FailureKind::Shape(ShapeFailure::NotMaximal(arc, _)) => Sign::NotMaximal(*arc),
            FailureKind::Shape(failure) => {
                why.forbidden.extend(conflict(spec, failure));
                Sign::Missing(failure.step(spec))
            }
        };
        Mark { states: failure.states.clone(), sign, causes: why.arcs, forbidden: why.forbidden }
    };
    failures.iter().map(mark).collect()
}
