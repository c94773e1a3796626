//! `memsyn`: the command line and the language server.

mod cli;
mod ide;
mod lsp;
mod memory;

use std::process::ExitCode;

fn main() -> ExitCode {
    memory::use_huge_pages(false);
    ExitCode::from(cli::run().code())
}
