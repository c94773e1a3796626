//! P-Lingua: the class of basic membrane systems, as pLinguaCore and as P-Lingua 5 read it.

mod ast;
mod dialect;
mod expand;
mod expression;
mod memory;
mod parse;
mod preamble;
mod ranks;
mod read;
mod rules;
mod system;
mod tokens;
mod value;
mod write;

pub(super) use read::read;
pub(super) use write::write;
