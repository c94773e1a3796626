//! APT's transition systems and nets.

mod net;
mod options;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::{write_net, write_spec};
