//! Why a spec cannot be mended in some way.

use crate::model::{ActionId, StateId, Step};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Under `max` and `lmax`, more behaviour can rule out a step.
    Maximality,
    /// Every system can fire this at the state, and a `!` forbids it.
    Forbidden(StateId, Step),
    Unfed(ActionId),
    /// The class ties places together, and cannot have all regions at once.
    Class,
    /// The runs would have to be rewritten.
    Runs,
    Infinite,
    /// The search is through, and this state still fails.
    NoSplit(StateId),
}
