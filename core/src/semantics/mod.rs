//! What nets and systems do. Nothing here knows of regions, so replay can judge the solver.

mod explore;
mod firing;
mod imitation;
mod judge;
mod machine;
mod markings;
mod maximal;
mod order;
mod pumps;
mod random;
mod readiness;
mod replay;
mod runs;
mod steps;
mod translate;
mod weak;

pub use explore::{Bounds, Reach, explore, peaks};
pub use firing::fire;
pub use imitation::{Departure, imitate};
pub use judge::Hindrance;
pub use machine::Machine;
pub use pumps::Pump;
pub use random::Dice;
pub use replay::replay;
pub use runs::{RunFailure, follow_runs};
pub use steps::Stepper;
pub use translate::{Untranslatable, as_places, translate, with_promoters_as_loops};
