//! Checks a no against the spec's arcs.
//!
//! This module uses the model and big numbers, and nothing of the solvers. It works out for itself
//! which membranes and which ways a refusal must rule out.

mod clauses;
mod premises;
mod search;
mod shape;
mod sum;

use rustc_hash::FxHashMap;

pub use shape::{confirm_extensible, confirm_missing};

use crate::budget::{Budget, Outcome};
use crate::limits;
use crate::model::{
    Certificate, MembraneId, Mode, Problem, Refutation, Semantics, Spec, StateId, Step, Way,
};
use premises::{Case, require};

/// Succeeds only if every net for the spec must solve the problem, and no compatible region does.
pub fn confirm(spec: &Spec, refutation: &Refutation, budget: &Budget) -> Outcome<()> {
    let is_needed = match &refutation.problem {
        &Problem::Separate(a, b) => a != b && spec.runs.is_named(a) && spec.runs.is_named(b),
        Problem::Block(state, step) => must_block(spec, *state, step, budget)?,
        Problem::Feed(_) => spec.must_consume(),
    };
    require(is_needed, "its problem need not be solved")?;
    confirm_unsolvable(spec, refutation, budget)
}

fn must_block(spec: &Spec, state: StateId, step: &Step, budget: &Budget) -> Outcome<bool> {
    budget.spend(4 * spec.arcs.len())?;
    let is_listed = spec.arcs_from(state).any(|(_, arc)| step.is_within(&spec.steps[arc.step]));
    let is_step = spec.mode != Mode::Seq || step.only().is_some();
    Ok(!step.is_empty()
        && is_step
        && ((!spec.open[state] && !is_listed) || spec.obligation(state, step).is_some()))
}

/// Succeeds only if no compatible region of the spec's class solves the problem. For sets, a case is
/// taken on trust if [`limits::CORE_CHECK`] is not enough to search it.
pub fn confirm_unsolvable(spec: &Spec, refutation: &Refutation, budget: &Budget) -> Outcome<()> {
    let given: FxHashMap<_, _> = refutation.cases.iter().map(|it| ((it.0, it.1), &it.2)).collect();
    let problem = &refutation.problem;
    for (home, way) in cases(spec, problem, budget)? {
        let case = Case { spec, problem, home, way };
        let holds = match (given.get(&(home, way)), spec.semantics) {
            (Some(Certificate::Arcs(arcs)), Semantics::Set) => {
                let search = |it: &Budget| clauses::has_region(case, arcs, it);
                budget.within(limits::CORE_CHECK, search).0? != Some(true)
            }
            (Some(certificate), Semantics::Multiset) => {
                sum::rules_out(case, certificate, &mut Vec::new(), budget)?
            }
            _ => false,
        };
        require(holds, "a region is not ruled out")?;
    }
    Ok(())
}

/// Where a region for the problem could lie, and how it could solve it there.
fn cases(spec: &Spec, problem: &Problem, budget: &Budget) -> Outcome<Vec<(MembraneId, Way)>> {
    Ok(match problem {
        Problem::Separate(..) => {
            let both = |home| [(home, Way::MoreAtFirst), (home, Way::MoreAtSecond)];
            spec.membranes.ids().flat_map(both).collect()
        }
        Problem::Feed(action) => vec![(spec.home(*action), Way::Lacks)],
        Problem::Block(state, step) => {
            budget.spend(2 * spec.arcs.len())?;
            let listed: Vec<&Step> = spec.arcs_from(*state).map(|it| spec.step_of(it.0)).collect();
            let mut cases: Vec<_> = step.keys().map(|it| (spec.home(it), Way::Lacks)).collect();
            cases.dedup();
            // No guard can stop an action that occurs at the state.
            for action in step.keys().filter(|&it| listed.iter().all(|step| step.get(it) == 0)) {
                let home = spec.home(action);
                cases.extend(spec.allow.promoters.then_some((home, Way::Promoter(action))));
                cases.extend(spec.allow.inhibitors.then_some((home, Way::Inhibitor(action))));
            }
            cases
        }
    })
}
