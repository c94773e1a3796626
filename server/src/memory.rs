//! How the process uses memory.

/// The solvers make many short-lived rows, and this keeps the pages that they leave.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Input may nest a thousand deep, and some readers and searches recurse that far.
pub const STACK_BYTES: usize = 64 << 20;

/// An input of this many bytes fills huge pages well enough to gain by them.
pub const WORTH_HUGE_PAGES: usize = 2 << 20;

/// Huge pages speed up a large run. A small one spends more on clearing them than it saves, and
/// they double what a long-lived server keeps resident.
#[cfg(target_os = "linux")]
pub fn use_huge_pages(wanted: bool) {
    let _ = rustix::thread::disable_transparent_huge_pages(!wanted);
}

#[cfg(not(target_os = "linux"))]
pub fn use_huge_pages(_: bool) {}
