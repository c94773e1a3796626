//! What every check starts from.

use crate::budget::{Budget, Outcome, Stop};
use crate::model::{MembraneId, Problem, Spec, StateId, Step, Way};

/// One place for a region, and one way for it to solve the problem.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub spec: &'a Spec,
    pub problem: &'a Problem,
    pub home: MembraneId,
    pub way: Way,
}

pub(super) fn require(holds: bool, otherwise: &str) -> Outcome<()> {
    let failed = || Stop::Internal(format!("a refusal failed its check, as {otherwise}"));
    if holds { Ok(()) } else { Err(failed()) }
}

/// The steps at a state that has no others.
pub(super) fn listed_at<'a>(
    spec: &'a Spec,
    state: StateId,
    budget: &Budget,
) -> Outcome<Vec<&'a Step>> {
    require(!spec.open[state], "its state is open")?;
    budget.spend(2 * spec.arcs.len())?;
    Ok(spec.arcs_from(state).map(|(_, arc)| &spec.steps[arc.step]).collect())
}
