use super::ids::{ActionId, MembraneId, StateId};
use super::spec::{Spec, Step};

/// One thing that some region must do, if a spec is to be realisable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    Separate(StateId, StateId),
    Block(StateId, Step),
    /// Give the action something to take.
    Feed(ActionId),
}

impl Problem {
    /// The membranes where a region for it could lie.
    pub fn homes(&self, spec: &Spec) -> Vec<MembraneId> {
        match self {
            Problem::Separate(..) => spec.membranes.ids().collect(),
            Problem::Block(_, step) => {
                let mut homes: Vec<MembraneId> = step.keys().map(|it| spec.home(it)).collect();
                homes.sort_unstable();
                homes.dedup();
                homes
            }
            Problem::Feed(action) => vec![spec.home(*action)],
        }
    }

    pub fn states(&self) -> Vec<StateId> {
        match *self {
            Problem::Separate(a, b) => vec![a, b],
            Problem::Block(state, _) => vec![state],
            Problem::Feed(_) => Vec::new(),
        }
    }

    pub fn renumbered(&self, new: impl Fn(StateId) -> StateId) -> Self {
        match self {
            Problem::Separate(a, b) => Problem::Separate(new(*a), new(*b)),
            Problem::Block(state, step) => Problem::Block(new(*state), step.clone()),
            Problem::Feed(action) => Problem::Feed(*action),
        }
    }
}
