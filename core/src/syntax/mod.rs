//! The `.msyn` language: text to statements, statements to blocks, and back to text.
//!
//! A statement parses the same wherever it stands, so an edit reparses only its own lines. Nesting
//! is worked out afterwards, in [`Outline`].

mod format;
mod items;
mod lexer;
mod lookalikes;
mod outline;
mod parser;
pub mod print;
mod reparse;
mod statements;
pub mod textbook;
mod tree;

pub use format::format;
pub use items::{Item, PointKind, PointSyntax, SideSyntax, items, points, sides};
pub use lookalikes::describe_character;
pub use outline::{BlockOutline, Body, Outline};
pub use tree::{BlockKind, Kind, Role, Statement, SyntaxError, Tree, Word, normalised};
