//! petrify's state graphs and nets, which Workcraft reads and writes too.

mod directives;
mod net;
mod read;
mod states;
mod write;

pub(super) use read::read;
pub(super) use write::{write_net, write_spec};
