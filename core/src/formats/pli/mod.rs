//! P-Lingua: the class of basic membrane systems, in the Java dialect and in P-Lingua 5.

mod ast;
mod expand;
mod expression;
mod parse;
mod system;
mod write;

pub(super) use write::write;

use super::reading::{Read, ReadOptions};
use crate::document::Block;

pub(super) fn read(text: &str, options: ReadOptions) -> Read<Vec<Block>> {
    Ok(vec![system::build(expand::expand(&parse::parse(text)?)?, options)?])
}
