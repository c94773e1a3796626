//! The language server. Only this folder knows the protocol's types.

mod abilities;
mod backend;
mod capabilities;
mod code_actions;
mod commands;
mod destination;
mod documents;
mod extensions;
mod features;
mod foreign;
mod framing;
mod lenses;
mod positions;
mod scheduler;
mod to_proto;
mod transport;
mod uris;

use tower_lsp::LspService;

use crate::memory::STACK_BYTES;
use backend::Backend;

/// Serves standard input and output until the client says `exit` or goes away.
pub fn serve() -> ! {
    match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
        Ok(thread) => std::process::exit(thread.join().unwrap_or(1)),
        Err(_) => std::process::exit(run()),
    }
}

/// Returns the exit status.
fn run() -> i32 {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_BYTES)
        .build();
    runtime.map_or(1, |runtime| {
        let (service, socket) = LspService::build(Backend::new)
            .custom_method(transport::CODE_ACTION, Backend::list_actions)
            .custom_method("memsyn/verdicts", Backend::verdicts)
            .custom_method("memsyn/preview", Backend::preview)
            .custom_method("memsyn/saveRun", Backend::save_run)
            .custom_method("memsyn/targets", Backend::targets)
            .custom_method("memsyn/export", Backend::export)
            .finish();
        let status =
            runtime.block_on(transport::run(service, socket, std::io::stdin(), std::io::stdout()));
        // Dropping the runtime would wait for any analysis that is still running.
        runtime.shutdown_background();
        status
    })
}
