//! Editor features: text offsets in, plain data out. Nothing here knows the protocol.

pub mod actions;
pub mod completion;
pub mod export;
pub mod highlighting;
pub mod hover;
pub mod inlay_hints;
pub mod outline;
pub mod preview;
pub mod regions;
pub mod symbols;
