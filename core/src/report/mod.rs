//! Runs synthesis on a document's blocks, and words what it finds.

mod analysis;
mod digest;
mod marks;
mod mismatch;
mod net_failures;
mod spec_failures;

pub use analysis::{Analysis, Cache, Checked, Detail, NetCheck, SpecCheck, Verdict, undecided};
pub use digest::digest;
pub use marks::marks;
pub use spec_failures::obstacle;
