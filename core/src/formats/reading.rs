//! What every reader is given, and gives back.

use crate::diagnostic::Diagnostic;
use crate::model::Mode;

/// What a reader is told besides the text.
#[derive(Clone, Copy, Debug)]
pub struct ReadOptions<'a> {
    /// The block's name if the file gives none.
    pub name: &'a str,
    /// Overrides the mode.
    pub mode: Option<Mode>,
}

/// A foreign reader stops at the first thing that it cannot make sense of.
pub(super) type Read<T> = Result<T, Box<Diagnostic>>;
