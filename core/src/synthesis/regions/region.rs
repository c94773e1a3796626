//! A region, and the actions that may touch it.

use super::graph::Graph;
use super::tokens::Tokens;
use crate::model::{ActionId, Class, Count, Guards, MembraneId, StateId, Step};

/// (σ, ι, ω) with its location.
#[derive(Clone, Debug)]
pub struct Region {
    pub home: MembraneId,
    /// σ.
    pub tokens: Tokens,
    /// ι.
    pub gives: Step,
    /// ω.
    pub takes: Step,
}

impl Region {
    pub fn blocks(&self, state: StateId, step: &Step) -> bool {
        let needed = step.dot(&self.takes);
        needed > 0 && self.tokens.at(state) < needed
    }

    pub fn is_in(&self, class: Class) -> bool {
        class.admits(&self.takes, &self.gives, || self.tokens.peak())
    }

    /// The initial tokens plus all weights.
    pub fn size(&self) -> Count {
        self.tokens.at_rank(0).saturating_add(self.takes.size()).saturating_add(self.gives.size())
    }

    /// What the action takes and gives back.
    pub fn self_loop(&self, action: ActionId) -> Count {
        self.takes.get(action).min(self.gives.get(action))
    }

    /// Lets the action take and give back `more` tokens, or fewer if that is negative.
    pub fn add_self_loop(&mut self, action: ActionId, more: Count) {
        self.takes.set(action, self.takes.get(action) + more);
        self.gives.set(action, self.gives.get(action) + more);
    }

    /// The fewest and the most tokens where the action occurs. A promoter can block it below that
    /// range, and an inhibitor above.
    pub fn range(&self, graph: &Graph, action: ActionId) -> Option<(Count, Count)> {
        self.tokens.least(&graph.occurs[action]).zip(self.tokens.most(&graph.occurs[action]))
    }

    /// Whether an allowed guard can block, at `state`, an action with this [`Region::range`].
    pub fn guards(&self, state: StateId, range: Option<(Count, Count)>, allow: Guards) -> bool {
        let tokens = self.tokens.at(state);
        range.is_some_and(|(low, high)| {
            (allow.promoters && tokens < low) || (allow.inhibitors && tokens > high)
        })
    }
}

/// The actions that may take from a region, and those that may give to it. Both are sorted, and
/// every taker is a giver.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub home: MembraneId,
    pub takers: Vec<ActionId>,
    pub givers: Vec<ActionId>,
}

impl Scope {
    pub fn admits(&self, region: &Region) -> bool {
        region.takes.keys().all(|action| self.may_take(action))
            && region.gives.keys().all(|action| self.may_give(action))
    }

    pub fn may_take(&self, action: ActionId) -> bool {
        holds(&self.takers, action)
    }

    pub fn may_give(&self, action: ActionId) -> bool {
        holds(&self.givers, action)
    }
}

/// With one membrane the list is complete, and needs no search.
fn holds(actions: &[ActionId], action: ActionId) -> bool {
    actions.get(action.0 as usize) == Some(&action) || actions.binary_search(&action).is_ok()
}
