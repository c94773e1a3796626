//! The one synthesis loop: regions for everything that is needed, or what cannot be had.

mod all;
pub mod border;
mod choices;
pub mod closure;
mod found;
pub mod goals;
pub mod harvest;
pub mod obligations;
pub mod pool;
pub mod pursuit;
pub mod separation;
pub mod shape;
pub mod steps;
pub mod tight;

pub use all::{Problems, feed, meet, search};
pub use found::Found;
