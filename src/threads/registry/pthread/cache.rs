//! A faster copy of the pthread key's value, in a thread-local.
//!
//! It is used only in the main executable. In a shared library, glibc may allocate and take the
//! loader's lock on any access to a thread-local.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Seat;
use crate::atomics::SignalCell;
use crate::threads::registry::shortcut;

/// Set once, at load. Until a thread sees it, that thread asks the key.
static IS_USED: AtomicBool = AtomicBool::new(false);

// Its accesses are volatile, so the compiler does not move one above the test of `IS_USED`.
thread_local!(static SEAT: SignalCell<Option<&'static Seat>> = const { SignalCell::new(None) });

pub(super) fn turn_on() {
    IS_USED.store(true, Relaxed);
    // SAFETY: this is called only in the main executable, and the cell is laid out as its contents.
    SEAT.with(|cache| unsafe { shortcut::open(std::ptr::from_ref(cache).cast()) });
}

pub(super) fn is_used() -> bool {
    IS_USED.load(Relaxed)
}

/// The thread's seat or the lack of one, if the cache is used.
pub(super) fn get() -> Option<Option<&'static Seat>> {
    is_used().then(|| SEAT.with(SignalCell::get))
}

pub(super) fn set(seat: Option<&'static Seat>) {
    if is_used() {
        SEAT.with(|cached| cached.set(seat));
    }
}
