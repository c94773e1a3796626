//! The seam between kinds of net: something that finds a region on demand.

use super::demand::Demand;
use super::proof::Proof;
use super::region::Region;
use super::states::StateSet;
use super::twins::Twins;
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{StateId, Step};

/// Which of the regions that meet the demands a solver looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// One with few tokens. A nearly empty place blocks much more than it was asked to.
    Emptiest,
    /// Any at all, where nobody will see it.
    Quickest,
    /// One with the smallest integer weights that a short search finds.
    Lightest,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Found(Region),
    /// There is a region, but the one found has numbers past the limit on counts.
    Oversized,
    Impossible(Proof),
    /// The solver gave up, and there may or may not be a region.
    Unknown,
}

impl Answer {
    /// For a search that may miss a region without harm.
    pub fn found(self) -> Option<Region> {
        if let Answer::Found(region) = self { Some(region) } else { None }
    }

    /// For a verdict: `None` only if there is no region.
    pub fn exact(self) -> Outcome<Option<Region>> {
        match self {
            Answer::Found(region) => Ok(Some(region)),
            Answer::Impossible(_) => Ok(None),
            Answer::Oversized => Err(Stop::Count),
            Answer::Unknown => Err(Stop::GaveUp),
        }
    }
}

/// A step to block at a state.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub state: StateId,
    pub step: &'a Step,
    /// Where else that is wanted. A solver may use this to find a region that does more.
    pub open: &'a StateSet,
}

impl Target<'_> {
    pub fn demand(&self) -> Demand {
        Demand::Block(self.state, self.step.clone())
    }
}

pub trait Solver: Send {
    /// Whether a region of the solver's scope meets all the demands. Extending the last satisfiable
    /// list is cheapest.
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer>;

    /// Like `solve` for the one demand that the step be blocked at the state, but it may answer
    /// `Unknown` after about so many units of work.
    fn block(&mut self, target: Target, _work: u64, budget: &Budget) -> Outcome<Answer> {
        self.solve(&[target.demand()], budget)
    }

    /// A region that has one token at all of `marked` and none at any of `empty`, if the solver has
    /// a quick way to one. It has no self-loops.
    fn marking(
        &mut self,
        _marked: &StateSet,
        _empty: &StateSet,
        _: &Budget,
    ) -> Outcome<Option<Region>> {
        Ok(None)
    }

    /// The twins of the solver's scope, once its refusals have cost as much as finding them does.
    fn twins(&mut self, _: &Budget) -> Outcome<Option<&Twins>> {
        Ok(None)
    }

    /// The best answer for any one of the demands, trying them in order. It is `Impossible` only if
    /// each is, and then has the last one's proof.
    fn solve_any(&mut self, ways: &[Demand], budget: &Budget) -> Outcome<Answer> {
        let mut best = None;
        for way in ways {
            best = match (self.solve(std::slice::from_ref(way), budget)?, best) {
                (found @ Answer::Found(_), _) => return Ok(found),
                (_, kept @ Some(Answer::Oversized)) => kept,
                (Answer::Impossible(_), kept @ Some(Answer::Unknown)) => kept,
                (answer, _) => Some(answer),
            };
        }
        Ok(best.unwrap_or(Answer::Unknown))
    }
}
