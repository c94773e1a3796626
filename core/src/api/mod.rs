//! The supported interface. Its types wrap the hidden ones, which are then free to change.

mod analysis;
mod builder;
mod format;
mod input;
mod limit;
mod message;
mod options;
mod parts;
mod realisation;
mod run;
mod spec;
mod step;
mod system;
mod text;
mod verdict;
mod words;

pub use analysis::{Analysis, Halt, Law};
pub use builder::SpecBuilder;
pub use format::{Format, Written};
pub use input::Input;
pub use limit::Limit;
pub use message::{Error, Message};
pub use options::Options;
pub use parts::{Configuration, Place, Rule};
pub use realisation::{Realisation, Region};
pub use run::Run;
pub use spec::{Spec, SpecArc};
pub use step::{Point, Step};
pub use system::System;
pub use text::{check, synthesise};
pub use verdict::{ImpliedStep, Realisable, Reason, ReasonKind, Verdict};
pub use words::{Class, Mode};
