//! The paper's nouns. Nothing here knows of text or spans.

mod breach;
mod class;
mod components;
mod draft;
mod fold;
mod ids;
mod membranes;
mod mode;
mod multiset;
mod names;
mod net;
mod priorities;
mod problem;
mod refutation;
mod runs;
mod spec;

pub use breach::Breach;
pub use class::Class;
pub use components::strong_parts;
pub use draft::Draft;
pub use fold::{Clash, fold};
pub use ids::{ActionId, ArcId, Id, MembraneId, PlaceId, StateId, StepId, ids, indexed};
pub use membranes::{Membrane, Membranes};
pub use mode::{Equivalence, Guards, Mode, Semantics};
pub use multiset::{Count, Multiset};
pub use names::{Names, nearest};
pub use net::{Forbidden, Net, Notation, Place, Side, Transition};
pub use priorities::{Chain, Priorities};
pub use problem::Problem;
pub use refutation::{Assumption, Certificate, Condition, Number, Refutation, Split, Way};
pub use runs::{Point, Run, Runs};
pub use spec::{Action, Obligation, Spec, SpecArc, Step, StepTable};
