pub mod budget;
pub mod limits;
pub mod linear;
pub mod model;
pub mod semantics;
pub mod synthesis;
mod union_find;
