//! The system allocator, watched: how many bytes are live, and whether a thread is inside it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicIsize, compiler_fence};

static LIVE_BYTES: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    // Constant and without a destructor, so the allocator and signal handlers may use it.
    static INSIDE: AtomicBool = const { AtomicBool::new(false) };
}

/// Install this as the `#[global_allocator]` for [`live_bytes`] and [`is_inside`] to work.
pub struct Watched;

/// Bytes requested and not yet freed, without the allocator's own overhead.
pub fn live_bytes() -> isize {
    LIVE_BYTES.load(Relaxed)
}

/// Whether this thread is in the allocator. Only a signal handler can see `true`.
pub fn is_inside() -> bool {
    INSIDE.with(|inside| inside.load(Relaxed))
}

/// Clears away what earlier measurements left, with or without [`Watched`]: garbage in crossbeam's
/// shared collector, and free lists that would scatter the next collection over the heap.
pub fn tidy_heap() {
    // Each flush frees at most a few hundred items.
    (0..1_000).for_each(|_| crossbeam_epoch::pin().flush());
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` has no precondition.
    unsafe {
        libc::malloc_trim(0);
    }
}

fn watch<R>(growth: isize, call: impl FnOnce() -> R) -> R {
    INSIDE.with(|inside| inside.store(true, Relaxed));
    // Both fences keep the call between the stores, as a handler on this thread sees them.
    compiler_fence(SeqCst);
    LIVE_BYTES.fetch_add(growth, Relaxed);
    let result = call();
    compiler_fence(SeqCst);
    INSIDE.with(|inside| inside.store(false, Relaxed));
    result
}

// SAFETY: every method forwards its arguments to `System` and returns its result.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is `System`'s.
        watch(layout.size() as isize, || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is `System`'s.
        let allocate = || unsafe { System.alloc_zeroed(layout) };
        watch(layout.size() as isize, allocate)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is `System`'s, which the block came from.
        let free = || unsafe { System.dealloc(block, layout) };
        watch(-(layout.size() as isize), free)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is `System`'s, which the block came from.
        let resize = || unsafe { System.realloc(block, layout, size) };
        watch(size as isize - layout.size() as isize, resize)
    }
}
