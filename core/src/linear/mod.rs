//! Exact linear algebra. Nothing here knows of nets, and nothing uses floating point.

mod echelon;
mod int;
mod nearest;
mod rays;
mod semiflows;
mod simplex;
mod sparse;

pub use echelon::Echelon;
pub use int::Int;
pub use nearest::{Guess, Inequalities, Mark, dot};
pub use rays::generating_rays;
pub use semiflows::semiflows;
pub use simplex::{Constraint, Point, Program, Solution};
pub use sparse::{Accumulator, Sparse, combine, cost, entry, gather, reduce};
