//! Nets for a spec: building one from regions, verifying a written one, and completing it.
mod blueprint;
pub mod complete;
pub mod construct;
mod naming;
pub mod verify;
