//! The library's tests, as one binary. The random ones are seeded, and shrink a case that fails.

mod certificates;
mod classes;
mod diagnostics;
mod discovery;
mod fixes;
mod foreign;
mod formats;
mod incremental;
mod interface;
mod limits;
mod mending;
mod minimal;
mod paper;
mod plingua;
mod repairs;
mod run_fixes;
mod running;
mod runs;
mod shapes;
mod support;
mod syntax;
mod synthesis;
mod textbook;
mod theorems;
