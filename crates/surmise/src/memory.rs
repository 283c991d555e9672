//! The allocator, and when it may use huge pages.

// Analysis makes many small allocations, which this serves faster than the system does.
#[cfg(not(target_os = "macos"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// From this size on, a file's page faults cost more than clearing huge pages does.
const LARGE_FILE_BYTES: usize = 64 * 1024;

/// Huge pages slow a short run, and would double the resident memory of a server.
pub(crate) fn start_small() {
    allow_huge_pages(false);
}

pub(crate) fn prepare_for(file_bytes: usize) {
    if file_bytes >= LARGE_FILE_BYTES {
        allow_huge_pages(true);
    }
}

#[cfg(target_os = "linux")]
fn allow_huge_pages(are_allowed: bool) {
    // Only speed depends on it.
    let _ = rustix::thread::disable_transparent_huge_pages(!are_allowed);
}

#[cfg(not(target_os = "linux"))]
fn allow_huge_pages(_: bool) {}
