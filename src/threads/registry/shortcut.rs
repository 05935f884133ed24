//! Reads the cached seat with no call and no chance of reaching the loader.
//!
//! A thread-local of the main executable lies at one distance from every thread's pointer. On
//! x86-64 Linux, a single instruction reads it from there. Elsewhere there is no shortcut.

use super::Seat;

#[cfg(all(target_arch = "x86_64", target_os = "linux", target_pointer_width = "64", not(miri)))]
mod platform {
    use std::arch::asm;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    /// Set once, at load. A thread that still sees zero takes the long way.
    static DISTANCE: AtomicUsize = AtomicUsize::new(0);

    /// # Safety
    ///
    /// There is a word at that distance from this thread's pointer.
    #[inline]
    unsafe fn word_at(distance: usize) -> *const () {
        let word;
        // SAFETY: passed on to the caller.
        unsafe {
            asm!(
                "mov {}, qword ptr fs:[{}]",
                lateout(reg) word,
                in(reg) distance,
                options(nostack, readonly, preserves_flags),
            );
        }
        word
    }

    pub(super) fn open(address: usize) {
        // SAFETY: the ABI has the thread's pointer point to itself.
        DISTANCE.store(address.wrapping_sub(unsafe { word_at(0) }.addr()), Relaxed);
    }

    #[inline]
    pub(super) fn read() -> *const () {
        match DISTANCE.load(Relaxed) {
            0 => std::ptr::null(),
            // SAFETY: every thread has that thread-local there.
            distance => unsafe { word_at(distance) },
        }
    }
}

#[cfg(not(all(
    target_arch = "x86_64",
    target_os = "linux",
    target_pointer_width = "64",
    not(miri)
)))]
mod platform {
    pub(super) fn open(_: usize) {}

    #[inline]
    pub(super) fn read() -> *const () {
        std::ptr::null()
    }
}

/// # Safety
///
/// `cache` is a thread-local of the main executable, and holds each thread's seat in this copy.
#[allow(dead_code, reason = "only the registry with a cache calls it")]
pub(super) unsafe fn open(cache: *const Option<&'static Seat>) {
    platform::open(cache.expose_provenance());
}

/// The thread's seat in this copy's own domain, if it can be had this way.
#[inline]
pub(in crate::threads) fn seat() -> Option<&'static Seat> {
    // SAFETY: it is null, or the contents of the cache.
    unsafe { platform::read().cast::<Seat>().as_ref() }
}
