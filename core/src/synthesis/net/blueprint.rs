//! A place before it has a name.

use crate::model::{Count, MembraneId, StateId, Step};

/// A region with all four of its sides, in the order of [`Side::ALL`].
#[derive(Clone, Debug)]
pub struct Blueprint {
    pub home: MembraneId,
    pub initial: Count,
    pub sides: [Step; 4],
    /// In a net with guards: the one state where it holds a token, if there is just one.
    pub condition: Option<StateId>,
}
