//! Synthesis of membrane systems from step transition systems, by the theory of regions.
//!
//! ```
//! let spec = "spec Blink { off -{rise}-> on; on -{fall}-> off }";
//! assert!(memsyn_core::check(spec).is_empty());
//! let system = memsyn_core::synthesise(spec).unwrap();
//! assert!(system.contains("rule rise: before_rise -> after_rise"));
//! ```
//!
//! The supported interface is [`check`], [`synthesise`] and [`Message`]. The hidden modules exist
//! for the `memsyn` program and its tests, and may change in any release.
//!
//! The crate does no I/O and knows nothing of the editor protocol.

mod api;
mod headline;
mod linear;
mod scramble;
mod union_find;

#[doc(hidden)]
pub mod behaviour;
#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod document;
#[doc(hidden)]
pub mod fixes;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod semantics;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod synthesis;
#[doc(hidden)]
pub mod text;

pub use api::{Message, check, synthesise};
