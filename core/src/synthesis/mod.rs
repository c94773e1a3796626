//! The theory of regions. It speaks in indices and never sees a span; `docs/method.md` gives the
//! reasoning.

mod audit;
mod border;
mod certificate;
mod closure;
mod construct;
mod decide;
mod discovery;
mod effects;
mod explain;
mod goals;
mod graph;
mod harvest;
mod hints;
mod mend;
mod naming;
mod partition;
mod pool;
mod pursuit;
mod realise;
mod regions;
mod repair;
mod sat;
mod search;
mod separation;
mod setting;
mod shape;
mod shrink;
mod states;
mod tokens;

pub use audit::{Audit, Duties, Flaw, Table, align, audit};
pub use decide::{Decision, Failure, Fault, decide};
pub use discovery::{Discovery, Obstacle, discover};
pub use explain::{CAUSES_EXPLAINED, Explanation};
pub use hints::Hints;
pub use mend::{Want, correct_place, supply_places, supply_rules};
pub use realise::{Realisation, realise};
pub use regions::{Break, Ray, compatible_rays};
pub use repair::{Change, Draft, Repair, repairs};
pub use shape::Misshape;
pub use shrink::Effort;
