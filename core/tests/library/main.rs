//! The library's tests, as one binary. The random ones are seeded, and name their seed when they fail.

mod diagnostics;
mod discovery;
mod fixes;
mod formats;
mod incremental;
mod paper;
mod repairs;
mod shapes;
mod support;
mod syntax;
mod synthesis;
mod textbook;
mod theorems;
