//! PNML: the standard, and the dialects of PIPE, WoPeD, TAPAAL and pm4py.

mod dialects;
mod nodes;
mod read;
mod vocabulary;
mod write;
mod xml;

pub(super) use read::read;
pub(super) use write::write;
