//! Tells states apart, or finds the classes that no region can split.

use super::closure::Patience;
use super::partition::Partition;
use super::regions::{Demand, Finish, Region, Scope, Solver, Space};
use crate::budget::{Budget, Outcome, Stop};
use crate::model::StateId;

/// After this many pairs that a scope cannot separate, its twins are worth computing.
const MISSES_BEFORE_TWINS: usize = 3;

#[derive(Default)]
pub struct Separation {
    pub regions: Vec<Region>,
    /// Each class is sorted, and so is the list. A hasty search gives one pair.
    pub inseparable: Vec<Vec<StateId>>,
    /// Some states can be separated, but the region found for them has numbers past the limit.
    pub is_oversized: bool,
}

/// `scopes` holds each membrane's scope, with its twins if they are known.
pub fn separate(
    space: &Space,
    scopes: Vec<(Scope, Option<Vec<StateId>>)>,
    mut alike: Partition,
    patience: Patience,
    budget: &Budget,
) -> Outcome<Separation> {
    let mut splitters: Vec<Splitter> = scopes
        .into_iter()
        .map(|(scope, twins)| Splitter { scope, twins, solver: None, misses: 0 })
        .collect();
    let mut done = Separation::default();
    'classes: while let Some(mut class) = alike.pop() {
        for &other in &class[1..] {
            budget.spend(10 + splitters.len())?;
            for splitter in &mut splitters {
                let region = splitter.split(space, class[0], other, budget);
                if region == Ok(None) {
                    continue;
                }
                alike.push(&class);
                budget.spend(10 * alike.size())?;
                if region == Err(Stop::Count) {
                    alike.refine(&splitter.twins(budget)?.ok_or(Stop::Count)?);
                    done.is_oversized = true;
                } else if let Some(region) = region? {
                    alike.refine(&region.tokens);
                    done.regions.push(region);
                }
                continue 'classes;
            }
            if patience == Patience::Hasty {
                done.inseparable.push(vec![class[0], other]);
                break 'classes;
            }
        }
        class.sort_unstable();
        done.inseparable.push(class);
    }
    done.inseparable.sort_unstable();
    Ok(done)
}

struct Splitter<'a> {
    scope: Scope,
    twins: Option<Vec<StateId>>,
    solver: Option<Box<dyn Solver + 'a>>,
    misses: usize,
}

impl<'a> Splitter<'a> {
    fn split(
        &mut self,
        space: &'a Space,
        a: StateId,
        b: StateId,
        budget: &Budget,
    ) -> Outcome<Option<Region>> {
        if self.scope.givers.is_empty()
            || self.twins.as_ref().is_some_and(|twins| twins[a] == twins[b])
        {
            return Ok(None);
        }
        let solver = self.solver.get_or_insert_with(|| space.solver(&self.scope, Finish::Rough));
        let region = solver.solve_any(&Demand::separating(a, b), budget)?;
        self.misses += usize::from(region.is_none());
        if region.is_none() && self.misses == MISSES_BEFORE_TWINS {
            self.twins = self.twins(budget)?;
        }
        Ok(region)
    }

    fn twins(&mut self, budget: &Budget) -> Outcome<Option<Vec<StateId>>> {
        self.solver.as_mut().map_or(Ok(None), |solver| solver.twins(budget))
    }
}
