//! The paper's nouns. Nothing here knows of text or spans.

mod draft;
mod ids;
mod membranes;
mod mode;
mod multiset;
mod names;
mod net;
mod problem;
mod refutation;
mod spec;

pub use draft::Draft;
pub use ids::{ActionId, ArcId, Id, MembraneId, PlaceId, StateId, StepId, ids, indexed};
pub use membranes::{Membrane, Membranes};
pub use mode::{Guards, Mode, Semantics};
pub use multiset::{Count, Multiset};
pub use names::{Names, nearest};
pub use net::{Forbidden, Net, Notation, Place, Side, Transition};
pub use problem::Problem;
pub use refutation::{Certificate, Condition, Refutation, Way};
pub use spec::{Action, Spec, SpecArc, Step, StepTable};
