//! Regions, and the one seam between kinds of net: a [`Solver`] that finds a region on demand.
//!
//! Everything above this module (the shape test, the search, covers, explanations, discovery) is
//! written once against the seam. Guards are further kinds of [`Demand`]; set semantics is a second
//! solver.

mod boolean;
mod choice;
mod demand;
mod effects;
mod emptiest;
pub mod graph;
pub mod hints;
mod hull;
#[cfg(test)]
mod liar;
mod lightest;
mod margin;
pub mod partition;
mod portfolio;
mod proof;
mod propagation;
mod rays;
mod refusal;
mod region;
mod restricted;
mod rows;
pub mod sat;
mod screened;
pub mod setting;
mod solver;
mod space;
pub mod states;
mod sweep;
mod tied;
pub mod ties;
pub mod tokens;
mod trace;
mod twins;
mod unfolding;

pub use unfolding::Unfolding;

pub use demand::{Demand, Unknown};
pub use rays::{Ray, compatible_rays};
pub use refusal::{Question, Refusal, disagreement};
pub use region::{Region, Scope};
pub use solver::{Aim, Answer, Solver, Target};
pub use space::Space;
pub use trace::{Tracer, Weights};
