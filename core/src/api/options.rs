//! How much work is allowed, and what is wanted of it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::words::Class;
use crate::budget::Budget;
use crate::limits;
use crate::semantics::Bounds;

/// The settings of a long computation. Each call that takes them gets the whole budget anew.
///
/// ```
/// use memsyn_core::{Class, Options};
///
/// let options = Options::new().budget(1_000_000).require(Class::Safe).fewest_places(true);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    work: u64,
    cancelled: Arc<AtomicBool>,
    pub(super) classes: Vec<Class>,
    pub(super) is_fewest: bool,
    pub(super) is_loose: bool,
    pub(super) bounds: Bounds,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            work: limits::WORK,
            cancelled: Arc::default(),
            classes: Vec::new(),
            is_fewest: false,
            is_loose: false,
            bounds: Bounds::default(),
        }
    }
}

impl Options {
    /// The defaults of the command line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after so many elementary operations; the default is 20,000 million. Work is counted and
    /// not timed, so the answer is the same on every machine. A thousand million take a few seconds at
    /// most. The command line's `--budget` counts in millions.
    pub fn budget(self, operations: u64) -> Self {
        Self { work: operations, ..self }
    }

    /// Stops soon after any thread sets this flag. memsyn only reads it.
    pub fn cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: flag, ..self }
    }

    /// Adds to what the spec requires of a result.
    pub fn require(mut self, class: Class) -> Self {
        self.classes.push(class);
        self
    }

    /// Makes synthesis search for the fewest places, on up to a quarter of the budget.
    pub fn fewest_places(self, is_wanted: bool) -> Self {
        Self { is_fewest: is_wanted, ..self }
    }

    /// Makes synthesis meet only what runs state, instead of allowing as little else as possible.
    pub fn loose(self, is_wanted: bool) -> Self {
        Self { is_loose: is_wanted, ..self }
    }

    /// Explores and analyses only so many steps from the start. The states there stay open.
    pub fn depth(self, steps: usize) -> Self {
        Self { bounds: Bounds { depth: Some(steps), ..self.bounds }, ..self }
    }

    /// Explores and analyses no further than so many states; the default is a million.
    pub fn max_states(self, states: usize) -> Self {
        let states = states.min(limits::MOST_STATES);
        Self { bounds: Bounds { states, ..self.bounds }, ..self }
    }

    pub(super) fn account(&self) -> Budget {
        Budget::watching(self.work, self.cancelled.clone())
    }
}
