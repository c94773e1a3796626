//! Runs synthesis on a document's blocks, and words what it finds.

mod analysis;
mod audit;
mod digest;
mod failures;
mod marks;
mod mismatch;

pub use analysis::{Analysis, Cache, Checked, Detail, NetCheck, SpecCheck, Verdict, undecided};
pub use digest::digest;
pub use failures::obstacle;
pub use marks::marks;
