use super::ids::{MembraneId, StateId};
use super::spec::{Spec, Step};

/// One thing that some region must do, if a spec is to be realisable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    Separate(StateId, StateId),
    Block(StateId, Step),
}

impl Problem {
    /// The membranes where a region for it could lie.
    pub fn homes(&self, spec: &Spec) -> Vec<MembraneId> {
        match self {
            Problem::Separate(..) => spec.membranes.ids().collect(),
            Problem::Block(_, step) => {
                step.keys().take(1).map(|action| spec.home(action)).collect()
            }
        }
    }

    pub fn states(&self) -> [StateId; 2] {
        match *self {
            Problem::Separate(a, b) => [a, b],
            Problem::Block(state, _) => [state, state],
        }
    }

    pub fn renumbered(&self, new: impl Fn(StateId) -> StateId) -> Self {
        match self {
            Problem::Separate(a, b) => Problem::Separate(new(*a), new(*b)),
            Problem::Block(state, step) => Problem::Block(new(*state), step.clone()),
        }
    }
}
