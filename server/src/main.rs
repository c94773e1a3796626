//! `memsyn`: the command line and the language server.

mod cli;
mod ide;
mod lsp;

use std::process::ExitCode;

/// The solvers make many short-lived rows, and this keeps the pages that they leave.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Input may nest a thousand deep, and some readers and searches recurse that far.
const STACK_BYTES: usize = 64 << 20;

fn main() -> ExitCode {
    // Without its own pool, rayon falls back to a default one, so a failure here is harmless.
    let _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global();
    let status = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(cli::run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => cli::run(),
    };
    ExitCode::from(status as u8)
}
