//! What a net or system does on its own: its bounds, ends, laws and causes.

mod causes;
mod laws;
mod simulation;
mod survey;

pub use causes::{Causes, Firing, Use};
pub use laws::{Law, Laws};
pub use simulation::Simulation;
pub use survey::{Growing, Halt, Survey};
