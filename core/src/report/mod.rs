//! Runs synthesis on a document's blocks, and words what it finds.

mod analysis;
mod checks;
mod digest;
mod failed_runs;
pub mod findings;
mod implied;
mod marks;
pub mod mending;
mod mismatch;
mod net_failures;
mod spec_failures;

pub use analysis::{Analysis, Cache, Verdict, stopped, undecided};
pub use checks::{Checked, LoneCheck, NetCheck, SpecCheck};
pub use digest::{Detail, digest};
pub use marks::marks;
pub use spec_failures::{failure_of_discovery, failures};
