//! Zeroed memory from the system, which bypasses the global allocator.

use std::alloc::{GlobalAlloc, Layout, System};

/// Null if it cannot be had.
pub(super) fn obtain(layout: Layout) -> *mut u8 {
    assert!(layout.size() > 0);
    #[cfg(unix)]
    if is_mapped(layout) {
        use libc::{MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE};
        let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON);
        // SAFETY: a new anonymous mapping replaces nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), layout.size(), access, kind, -1, 0) };
        return if start == MAP_FAILED { std::ptr::null_mut() } else { start.cast() };
    }
    // SAFETY: it has a size.
    unsafe { System.alloc_zeroed(layout) }
}

/// # Safety
///
/// It came from `obtain`, and is not used again.
pub(super) unsafe fn give_back(start: *mut u8, layout: Layout) {
    #[cfg(unix)]
    if is_mapped(layout) {
        // SAFETY: passed on to the caller.
        unsafe { libc::munmap(start.cast(), layout.size()) };
        return;
    }
    // SAFETY: passed on to the caller.
    unsafe { System.dealloc(start, layout) };
}

/// Runners make many short-lived domains, and their tools watch the heap.
#[cfg(unix)]
fn is_mapped(layout: Layout) -> bool {
    const SMALLEST_PAGE: usize = 4096;
    layout.align() <= SMALLEST_PAGE && !cfg!(any(miri, seniorobj_loom, feature = "schedule"))
}
