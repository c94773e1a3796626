//! A file as blocks: each a model, where its parts were written, and the errors that need no solving.
//!
//! Every reader, native or foreign, fills the same builders, so all formats get the same checks.

mod block;
mod file;
mod frame;
mod interner;
mod lower;
mod lower_net;
mod lower_spec;
mod net_builder;
mod runs;
mod spec_builder;
mod spec_checks;
mod supplies;

pub use block::{Block, Flow, Model, SourceMap};
pub use file::{Document, Source};
pub use frame::Frame;
pub use lower::lower;
pub use net_builder::NetBuilder;
pub use spec_builder::SpecBuilder;
pub use supplies::unsupplied_objects;
