//! The steps that runs imply, with the arcs behind each.

use crate::budget::{Budget, Outcome, optional};
use crate::certificate::confirm_unsolvable;
use crate::model::{ArcId, Problem, StateId, Step};
use crate::synthesis::failure::Implied;
use crate::synthesis::regions::setting::{Setting, Solvers};
use crate::synthesis::regions::{Aim, Region};
use crate::synthesis::search::tight::implied;

/// The most that are checked and explained.
const MOST_EXPLAINED: usize = 300;

/// Also returns the regions found on the way.
pub fn implied_steps(
    setting: &Setting,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<(Vec<Implied>, Vec<Region>)> {
    let (steps, regions) = implied(setting, known, budget)?;
    let (mut solvers, part) = (setting.solvers(Aim::Quickest), budget.part(u64::MAX));
    let explained = |(at, (state, step)): (usize, (StateId, Step))| {
        let arcs = match at < MOST_EXPLAINED {
            true => optional(forcing(setting, &mut solvers, state, &step, &part))?,
            false => None,
        };
        Ok(Implied { state, step, arcs: arcs.unwrap_or_default() })
    };
    Ok((steps.into_iter().enumerate().map(explained).collect::<Outcome<_>>()?, regions))
}

fn forcing(
    setting: &Setting,
    solvers: &mut Solvers,
    state: StateId,
    step: &Step,
    budget: &Budget,
) -> Outcome<Vec<ArcId>> {
    let refusal = solvers.refusal(setting.question(Problem::Block(state, step.clone())), budget)?;
    let refutation = refusal.refutation(&setting.space, budget)?;
    confirm_unsolvable(setting.spec, &refutation, budget).map(|()| refutation.arcs())
}
