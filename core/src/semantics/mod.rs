//! What nets and systems do. Nothing here knows of regions, so replay can judge the solver.

mod explore;
mod firing;
mod judge;
mod markings;
mod maximal;
mod peaks;
mod readiness;
mod replay;
mod runs;
mod steps;
mod translate;

pub use explore::{Bounds, explore};
pub use firing::fire;
pub use judge::Hindrance;
pub use peaks::peaks;
pub use replay::replay;
pub use runs::{RunFailure, follow_runs};
pub use steps::Stepper;
pub use translate::{Untranslatable, translate, with_promoters_as_loops};
