//! The classes that tie places together: a search over which actions share their inputs.
//!
//! It begins where every problem has a region that the class could have. What is left is to find
//! regions that can stand in one net. A refusal here has no certificate.

mod attempt;
mod equal;
mod extras;
mod single;
mod stuck;
mod tie;

pub use extras::with_extras;
pub use stuck::failure;
pub use tie::tie;
