//! Tells states apart, or finds the classes that no region can split.

use super::closure::Until;
use crate::budget::{Budget, Outcome};
use crate::model::{Guards, Problem, StateId};
use crate::synthesis::regions::partition::Partition;
use crate::synthesis::regions::{
    Aim, Answer, Demand, Question, Refusal, Region, Scope, Solver, Space,
};

#[derive(Default)]
pub struct Separation {
    pub regions: Vec<Region>,
    /// Each class is sorted, and so is the list. The first failure is one pair.
    pub inseparable: Vec<Vec<StateId>>,
    /// The proofs of the first failure, if the search ends there.
    pub refusal: Option<Refusal>,
    /// Some states can be separated, but the region found for them has numbers past the limit.
    pub is_oversized: bool,
}

/// `scopes` holds each membrane's scope.
pub fn separate(
    space: &Space,
    scopes: &[Scope],
    mut alike: Partition,
    until: Until,
    budget: &Budget,
) -> Outcome<Separation> {
    budget.spend(scopes.len() * space.setup_work())?;
    let mut solvers: Vec<_> = scopes.iter().map(|it| space.solver(it, Aim::Emptiest)).collect();
    let (mut done, mut classes) = (Separation::default(), alike.classes());
    classes.reverse();
    while let Some(class) = classes.pop() {
        // Each member is split from the first, or found inseparable from it. The former go on.
        let (mut inseparable, mut others) = (vec![class[0]], Vec::new());
        for &other in &class[1..] {
            budget.spend(50)?;
            if !alike.are_alike(class[0], other) {
                others.push(other);
                continue;
            }
            match split(space, &mut solvers, class[0], other, budget)? {
                Some(Answer::Oversized) => done.is_oversized = true,
                Some(answer) => {
                    if let Some(region) = answer.exact()? {
                        alike.refine(&region.tokens, budget)?;
                        done.regions.push(region);
                    }
                }
                None if until == Until::FirstFailure => {
                    let problem = Problem::Separate(class[0], other);
                    let mut refusal =
                        Refusal::new(Question::new(&space.graph, problem, Guards::default()));
                    for (solver, scope) in solvers.iter_mut().zip(scopes) {
                        refusal.collect(solver.as_mut(), scope, budget)?;
                    }
                    done.inseparable.push(vec![class[0], other]);
                    done.refusal = Some(refusal);
                    return Ok(done);
                }
                None => {
                    inseparable.push(other);
                    continue;
                }
            }
            others.push(other);
        }
        done.inseparable.extend((inseparable.len() > 1).then_some(inseparable));
        classes.extend(alike.grouped(others));
    }
    done.inseparable.sort_unstable();
    Ok(done)
}

/// The first answer that is not `Impossible`.
fn split(
    space: &Space,
    solvers: &mut [Box<dyn Solver + '_>],
    a: StateId,
    b: StateId,
    budget: &Budget,
) -> Outcome<Option<Answer>> {
    for solver in solvers {
        if solver.twins(budget)?.is_some_and(|twins| twins.are_twins(&space.graph, a, b)) {
            continue;
        }
        match solver.solve_any(&Demand::separating(a, b), budget)? {
            Answer::Impossible(_) => {}
            answer => return Ok(Some(answer)),
        }
    }
    Ok(None)
}
