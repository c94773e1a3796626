//! Regions of a class, by the quick solvers first. Their refusals hold in every class, and most of
//! the regions that they find are in the usual ones.

use super::demand::Demand;
use super::effects::Effects;
use super::portfolio::Portfolio;
use super::region::{Region, Scope};
use super::restricted::Restricted;
use super::solver::{Aim, Answer, Solver, Target};
use super::space::Space;
use super::states::StateSet;
use super::twins::Twins;
use crate::budget::{Budget, Outcome};
use crate::model::Class;

pub(super) struct Screened<'a> {
    quick: Portfolio<'a>,
    exact: Restricted<'a>,
    class: Class,
}

impl<'a> Screened<'a> {
    pub(super) fn new(space: &'a Space, effects: &'a Effects, scope: &Scope, class: Class) -> Self {
        let quick = Portfolio::new(space, effects, scope, Aim::Emptiest);
        Self { quick, exact: Restricted::new(space, scope, class), class }
    }

    fn attempt(&mut self, demands: &[Demand], work: u64, budget: &Budget) -> Outcome<Answer> {
        match self.quick.emptiest_first(demands, work, budget)? {
            Answer::Found(region) if region.is_in(self.class) => return Ok(Answer::Found(region)),
            refusal @ Answer::Impossible(_) => return Ok(refusal),
            Answer::Unknown if work < u64::MAX => return Ok(Answer::Unknown),
            _ => {}
        }
        let boolean = self.quick.by_propagation(demands, budget)?.found();
        if let Some(region) = boolean.filter(|it| it.is_in(self.class)) {
            return Ok(Answer::Found(region));
        }
        let (answer, _) = budget.within(work, |budget| self.exact.solve(demands, budget));
        Ok(answer?.unwrap_or(Answer::Unknown))
    }
}

impl Solver for Screened<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        self.attempt(demands, u64::MAX, budget)
    }

    fn block(&mut self, target: Target, work: u64, budget: &Budget) -> Outcome<Answer> {
        self.attempt(&[target.demand()], work, budget)
    }

    fn marking(
        &mut self,
        marked: &StateSet,
        empty: &StateSet,
        budget: &Budget,
    ) -> Outcome<Option<Region>> {
        Ok(self.quick.marking(marked, empty, budget)?.filter(|it| it.is_in(self.class)))
    }

    fn twins(&mut self, budget: &Budget) -> Outcome<Option<&Twins>> {
        self.quick.twins(budget)
    }
}
