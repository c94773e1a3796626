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
use crate::model::{Certificate, MembraneId, Mode, Problem, Refutation, Semantics, Spec, Way};
use premises::{listed_at, require};

/// Succeeds only if every net for the spec must solve the problem, and no compatible region does.
/// For sets, a case is taken on trust if [`limits::CORE_CHECK`] is not enough to search it.
pub fn confirm(spec: &Spec, refutation: &Refutation, budget: &Budget) -> Outcome<()> {
    let given: FxHashMap<_, _> = refutation.cases.iter().map(|it| ((it.0, it.1), &it.2)).collect();
    let problem = &refutation.problem;
    let (homes, ways) = cases(spec, problem, budget)?;
    for (home, way) in homes.into_iter().flat_map(|home| ways.iter().map(move |&way| (home, way))) {
        let holds = match (given.get(&(home, way)), spec.semantics) {
            (Some(Certificate::Sum(terms)), Semantics::Multiset) => {
                sum::is_contradiction(spec, problem, home, way, terms, budget)?
            }
            (Some(Certificate::Arcs(arcs)), Semantics::Set) => {
                let search = |it: &Budget| clauses::has_region(spec, problem, home, way, arcs, it);
                budget.within(limits::CORE_CHECK, search).0? != Some(true)
            }
            _ => false,
        };
        require(holds, "a region is not ruled out")?;
    }
    Ok(())
}

/// Where a region for the problem could lie, and how it could solve it.
fn cases(spec: &Spec, problem: &Problem, budget: &Budget) -> Outcome<(Vec<MembraneId>, Vec<Way>)> {
    match problem {
        Problem::Separate(a, b) => {
            require(a != b, "a state is to be told from itself")?;
            Ok((spec.membranes.ids().collect(), vec![Way::MoreAtFirst, Way::MoreAtSecond]))
        }
        Problem::Block(state, step) => {
            let listed = listed_at(spec, *state, budget)?;
            require(!step.is_empty(), "an empty step is to be blocked")?;
            require(
                !listed.iter().any(|it| step.is_within(it)),
                "its step is within a listed one",
            )?;
            let mut ways = vec![Way::Lacks];
            if step.only().is_some() {
                ways.extend(spec.allow.promoters.then_some(Way::Promoter));
                ways.extend(spec.allow.inhibitors.then_some(Way::Inhibitor));
            } else {
                // No guard can stop an action that occurs at the state.
                let occurs = |action| listed.iter().any(|it| it.get(action) > 0);
                let is_step = spec.mode != Mode::Seq && spec.semantics == Semantics::Multiset;
                require(is_step && step.keys().all(occurs), "its step is on no border")?;
            }
            let mut homes: Vec<MembraneId> = step.keys().map(|it| spec.home(it)).collect();
            homes.dedup();
            Ok((homes, ways))
        }
    }
}
