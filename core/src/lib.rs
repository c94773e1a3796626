pub mod budget;
pub mod limits;
pub mod linear;
pub mod model;
pub mod semantics;
mod union_find;
