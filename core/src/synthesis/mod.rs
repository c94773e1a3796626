//! The theory of regions. It speaks in indices and never sees a span; `docs/method.md` gives the
//! reasoning.

mod clusters;
mod decide;
mod discovery;
mod explain;
mod failure;
mod mend;
mod net;
mod realise;
mod regions;
mod repair;
mod search;
mod shrink;

pub use decide::{Decision, decide};
pub use discovery::{Discovery, discover};
pub use explain::CAUSES_EXPLAINED;
pub use failure::{
    DiscoveryFailure, Explanation, Failure, FailureKind, Implied, PlaceFailure, ShapeFailure,
};
pub use mend::{Growth, Obstacle, Splitting, grow, split};
pub use net::complete::{correct_place, supply_places, supply_rules};
pub use net::verify::{SoleProblems, Table, Verification, align, verify};
pub use realise::{Fit, Realisation, realise};
pub use regions::hints::Hints;
pub use regions::{Ray, compatible_rays};
pub use repair::{Change, Repair, answers, repairs};
pub use shrink::Effort;
