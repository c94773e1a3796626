//! A spec's failures, as what a picture marks.

use super::spec_failures::conflict;
use crate::formats::dot::{Mark, Sign};
use crate::model::Spec;
use crate::synthesis::{Failure, Fault, Misshape};

pub fn marks(spec: &Spec, failures: &[Failure]) -> Vec<Mark> {
    let mark = |failure: &Failure| {
        let mut why = failure.explanation.clone().unwrap_or_default();
        let sign = match &failure.fault {
            Fault::Inseparable => Sign::Alike,
            Fault::Unblockable(step) => Sign::Unblockable(step.clone()),
            Fault::Misshapen(Misshape::NotMaximal(arc, _)) => Sign::NotMaximal(*arc),
            Fault::Misshapen(misshape) => {
                why.forbidden.extend(conflict(spec, misshape));
                Sign::Missing(misshape.step(spec))
            }
        };
        Mark { states: failure.states.clone(), sign, causes: why.arcs, forbidden: why.forbidden }
    };
    failures.iter().map(mark).collect()
}
