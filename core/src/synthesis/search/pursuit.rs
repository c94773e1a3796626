//! One goal, while its states are being blocked one after another.

use super::goals::Goal;
use super::pool::Pool;
use crate::budget::Outcome;
use crate::synthesis::regions::Target;
use crate::synthesis::regions::graph::Graph;
use crate::synthesis::regions::states::{Rank, StateSet};

/// The states that are looked through for one that is a step away from enabling the action.
const NEIGHBOURS: usize = 256;

pub struct Pursuit<'a> {
    graph: &'a Graph<'a>,
    pub goal: &'a Goal,
    /// The states that are left, as far as the first `seen` regions of the pool go.
    pub open: StateSet,
    seen: usize,
    /// Where the action occurs, if the step is a single one and that is still worth knowing; and
    /// those of these states whose parent has yet to be tried.
    occurs: Option<&'a StateSet>,
    untried: Box<dyn Iterator<Item = Rank> + Send + 'a>,
}

impl<'a> Pursuit<'a> {
    pub fn new(graph: &'a Graph, goal: &'a Goal, pool: &mut Pool) -> Outcome<Self> {
        let occurs = goal.step.only().map(|action| &*graph.occurs[action]);
        let untried = Box::new(occurs.into_iter().flat_map(StateSet::ranks));
        Ok(Self { graph, goal, open: pool.unblocked(goal)?, seen: pool.len(), occurs, untried })
    }

    pub fn target(&self, rank: Rank) -> Target<'_> {
        Target { state: self.graph.ranking.state(rank), step: &self.goal.step, open: &self.open }
    }

    /// Strikes off what the pool's newer regions block.
    pub fn catch_up(&mut self, pool: &mut Pool) -> Outcome<()> {
        match std::mem::replace(&mut self.seen, pool.len()) {
            seen if seen == pool.len() => Ok(()),
            seen => pool.strike(&self.goal.step, &mut self.open, seen),
        }
    }

    /// Tries [`Pool::add_remainder`] on an open state. Returns whether that blocks it.
    pub fn block_by_remainder(&mut self, rank: Rank, pool: &mut Pool) -> Outcome<bool> {
        if let Some(action) = self.goal.step.only() {
            pool.add_remainder(action, rank)?;
        }
        self.catch_up(pool).map(|()| !self.open.contains(rank))
    }

    /// The state to put to a solver next. Just before an action becomes enabled it lacks only one
    /// thing, so the region found there tends to be a place that people would draw.
    pub fn next_state(&mut self) -> Option<Rank> {
        let (graph, open) = (self.graph, &self.open);
        let (ranking, first) = (&graph.ranking, open.ranks().next()?);
        let parent = |rank| Some(ranking.rank(graph.parent(ranking.state(rank))?.source));
        let mut next = self.untried.by_ref().filter_map(parent).find(|&rank| open.contains(rank));
        if let (None, Some(occurs)) = (next, self.occurs) {
            next = open.ranks().take(NEIGHBOURS).find(|&rank| {
                let leaving = graph.leaving(ranking.state(rank));
                leaving.iter().any(|edge| occurs.contains(ranking.rank(edge.target)))
            });
            self.occurs = next.map(|_| occurs);
        }
        next.or(Some(first))
    }
}
