//! Turns a changed model into the smallest edits to the user's text. Names, layout and comments stay.

mod editor;
mod net;
mod runs;
mod spec;

pub use editor::Editor;
pub use net::{net_edits, rewrite_block};
pub use spec::spec_edits;
