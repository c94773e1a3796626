//! A file holds a state graph or a net.

use super::directives::{File, Kind};
use super::{net, states};
use crate::document::Block;
use crate::formats::reading::{Read, ReadOptions};

pub fn read(text: &str, options: ReadOptions) -> Read<Vec<Block>> {
    let file = File::of(text, options)?;
    Ok(vec![match file.kind {
        Kind::StateGraph => states::read(file)?,
        Kind::Net => net::read(file)?,
    }])
}
