//! The steps that runs imply, with the arcs behind each.

use rayon::prelude::*;

use crate::budget::{Budget, Outcome, optional};
use crate::certificate::confirm_unsolvable;
use crate::model::{ArcId, Problem, StateId, Step};
use crate::synthesis::failure::Implied;
use crate::synthesis::regions::setting::{Setting, Solvers};
use crate::synthesis::regions::{Aim, Region};
use crate::synthesis::search::tight::implied;

/// The most that are checked and explained.
const MOST_EXPLAINED: usize = 300;
/// So many are worth waking a second thread.
const WORTH_THREADS: usize = 32;

/// Also returns the regions found on the way.
pub fn implied_steps(
    setting: &Setting,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<(Vec<Implied>, Vec<Region>)> {
    let (steps, regions) = implied(setting, known, budget)?;
    let unexplained = |(state, step)| Implied { state, step, arcs: Vec::new() };
    let mut steps: Vec<Implied> = steps.into_iter().map(unexplained).collect();
    let count = steps.len().min(MOST_EXPLAINED);
    if count < WORTH_THREADS {
        explain(setting, &mut steps[..count], &budget.part(u64::MAX))?;
    } else {
        // Each half has a share of its own, so that neither depends on the other's pace.
        let (halves, share) = (steps[..count].par_chunks_mut(count.div_ceil(2)), budget.left() / 4);
        halves.try_for_each(|half| explain(setting, half, &budget.capped(share)))?;
    }
    Ok((steps, regions))
}

fn explain(setting: &Setting, steps: &mut [Implied], budget: &Budget) -> Outcome<()> {
    let mut solvers = setting.solvers(Aim::Quickest);
    for Implied { state, step, arcs } in steps {
        *arcs = optional(forcing(setting, &mut solvers, *state, step, budget))?.unwrap_or_default();
    }
    Ok(())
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
