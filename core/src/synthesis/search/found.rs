//! What a search has found.

use super::goals::{Borders, Goal};
use crate::budget::{Outcome, Stop};
use crate::model::{ActionId, MembraneId, StateId, Step};
use crate::synthesis::regions::{Refusal, Region};

#[derive(Debug, Default)]
pub struct Found {
    pub regions: Vec<Region>,
    pub inseparable: Vec<Vec<StateId>>,
    /// Sorted by state, with one step for each unless every step was asked for.
    pub unblockable: Vec<(StateId, Step)>,
    /// An action that must consume, and that no region feeds.
    pub unfed: Option<ActionId>,
    /// The membranes where some step cannot be blocked.
    pub failed: Vec<MembraneId>,
    /// See [`super::closure::Closure`].
    pub refusal: Option<Refusal>,
    pub unused: Vec<Region>,
    pub guarded: Vec<ActionId>,
    pub learnt: Vec<Goal>,
    pub is_oversized: bool,
}

impl Found {
    /// Whether the regions do all that was asked. A failure is exact whatever the size of any
    /// region, but a success needs them all.
    pub fn is_complete(&self) -> Outcome<bool> {
        let has_failed = !self.inseparable.is_empty() || !self.unblockable.is_empty();
        if self.is_oversized && !has_failed { Err(Stop::Count) } else { Ok(!has_failed) }
    }

    /// The goals that guards may have to meet.
    pub fn guarded_goals(&self, borders: &Borders) -> Vec<Goal> {
        let learnt = Borders { goals: self.learnt.clone(), ..Borders::default() };
        [borders, &learnt].iter().flat_map(|it| it.of_actions(&self.guarded)).collect()
    }

    pub fn take_regions(&mut self) -> Vec<Region> {
        self.regions.drain(..).chain(self.unused.drain(..)).collect()
    }
}
