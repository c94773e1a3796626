//! The language server. Only this folder knows the protocol's types.

mod backend;
mod capabilities;
mod code_actions;
mod documents;
mod extensions;
mod features;
mod framing;
mod positions;
mod scheduler;
mod to_proto;
mod transport;

use tower_lsp::LspService;

use backend::Backend;

/// Serves standard input and output until the client says `exit` or goes away.
pub fn serve() -> ! {
    // Huge pages speed up one run, but double what a long-lived server keeps resident.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(crate::STACK_BYTES)
        .build();
    let status = runtime.map_or(1, |runtime| {
        let (service, socket) = LspService::build(Backend::new)
            .custom_method("memsyn/verdicts", Backend::verdicts)
            .custom_method("memsyn/preview", Backend::preview)
            .finish();
        let status =
            runtime.block_on(transport::run(service, socket, std::io::stdin(), std::io::stdout()));
        // Dropping the runtime would wait for any analysis that is still running.
        runtime.shutdown_background();
        status
    });
    std::process::exit(status)
}
