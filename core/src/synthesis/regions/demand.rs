//! What a solver can be asked for.

use crate::model::{ActionId, Count, Guards, StateId, Step};

/// One number of a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Initial,
    Takes(ActionId),
    Gives(ActionId),
}

/// Something that a region is asked to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Demand {
    /// σ(q) < ω(β).
    Block(StateId, Step),
    /// σ(q) is below σ(p) wherever the action occurs.
    Promote(StateId, ActionId),
    /// σ(q) is above σ(p) wherever the action occurs.
    Inhibit(StateId, ActionId),
    /// σ(first) > σ(second).
    Exceed(StateId, StateId),
    /// ω(t) > 0.
    Consume(ActionId),
    /// The number has this value.
    Pin(Unknown, Count),
}

impl Demand {
    /// The allowed guards that could block the step at the state.
    pub fn guarding(state: StateId, step: &Step, allow: Guards) -> Vec<Demand> {
        let Some(action) = step.only() else { return Vec::new() };
        let ways = [
            (allow.promoters, Demand::Promote(state, action)),
            (allow.inhibitors, Demand::Inhibit(state, action)),
        ];
        ways.into_iter().filter_map(|(allowed, way)| allowed.then_some(way)).collect()
    }

    /// Every way to block the step at the state, the plain one first.
    pub fn blocking(state: StateId, step: &Step, allow: Guards) -> Vec<Demand> {
        [vec![Demand::Block(state, step.clone())], Self::guarding(state, step, allow)].concat()
    }

    pub fn separating(a: StateId, b: StateId) -> Vec<Demand> {
        vec![Demand::Exceed(b, a), Demand::Exceed(a, b)]
    }

    /// The multiset whose ω the demand is about.
    pub(super) fn takers(&self) -> Vec<(ActionId, Count)> {
        match self {
            Demand::Block(_, step) => step.items().to_vec(),
            Demand::Consume(action) => vec![(*action, 1)],
            _ => Vec::new(),
        }
    }

    pub(super) fn is_guard(&self) -> bool {
        matches!(self, Demand::Promote(..) | Demand::Inhibit(..))
    }
}
