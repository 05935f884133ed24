use std::cell::Cell;
use std::sync::atomic::{Ordering::SeqCst, compiler_fence};

/// One word that a thread shares only with its own signal handlers.
///
/// A handler must put back what it changed before it returns, so an interrupted read-then-write
/// needs no atomic instruction.
#[derive(Default)]
#[repr(transparent)]
pub(crate) struct SignalCell<T>(Cell<T>);

impl<T: Copy> SignalCell<T> {
    #[allow(dead_code, reason = "only one registry of threads has a static one")]
    pub(crate) const fn new(value: T) -> Self {
        Self(Cell::new(value))
    }

    #[inline]
    pub(crate) fn get(&self) -> T {
        const { assert!(size_of::<T>() <= size_of::<usize>()) };
        // SAFETY: the cell is initialised, and `Cell` keeps it to this thread.
        unsafe { self.0.as_ptr().read_volatile() }
    }

    /// The fences keep what this word guards on its side of the write, as a handler sees it.
    #[inline]
    pub(crate) fn set(&self, value: T) {
        compiler_fence(SeqCst);
        // SAFETY: as in `get`; no reference to the contents is ever made.
        unsafe { self.0.as_ptr().write_volatile(value) };
        compiler_fence(SeqCst);
    }
}
