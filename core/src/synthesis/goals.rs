//! The steps still to be blocked, and where.

use rustc_hash::FxHashMap;

use super::regions::Region;
use crate::model::{ActionId, StateId, Step};

/// A multiset over one membrane's actions, and the states where it must not be enabled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    pub step: Step,
    pub states: Vec<StateId>,
}

impl Goal {
    /// Some action of the step; all of them share a membrane.
    pub fn action(&self) -> ActionId {
        self.step.items()[0].0
    }
}

/// Goals indexed by action, since a region can only block steps that take from it.
#[derive(Clone, Debug, Default)]
pub struct Goals {
    pub list: Vec<Goal>,
    by_action: FxHashMap<ActionId, Vec<usize>>,
}

impl Goals {
    pub fn new(list: Vec<Goal>) -> Self {
        let mut by_action: FxHashMap<ActionId, Vec<usize>> = FxHashMap::default();
        for (index, goal) in list.iter().enumerate() {
            goal.step.keys().for_each(|action| by_action.entry(action).or_default().push(index));
        }
        Self { list, by_action }
    }

    /// Removes what the region blocks. Returns whether that was anything, and the work done.
    pub fn strike(&mut self, region: &Region) -> (bool, usize) {
        let (mut struck, mut work) = (false, 0);
        for action in region.takes.keys() {
            for &index in self.by_action.get(&action).into_iter().flatten() {
                let Goal { step, states } = &mut self.list[index];
                work += 2 + states.len();
                if !states.is_empty()
                    && step.keys().find(|&it| region.takes.get(it) > 0) == Some(action)
                {
                    let (needed, before) = (step.dot(&region.takes), states.len());
                    states.retain(|&state| region.tokens[state] >= needed);
                    struck |= states.len() < before;
                }
            }
        }
        (struck, work)
    }
}
