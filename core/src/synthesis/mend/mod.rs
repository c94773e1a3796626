//! Makes a whole spec realisable at once: by more behaviour, or by more actions.

mod exact;
mod greedy;
mod grow;
mod obstacle;
mod split;
mod trials;
mod units;

pub use grow::{Growth, grow};
pub use obstacle::Obstacle;
pub use split::{Splitting, split};
