use std::cell::Cell;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU8, compiler_fence};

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

/// A flag that a thread and its signal handlers may race to change.
#[derive(Default)]
pub(crate) struct SignalFlag(AtomicBool);

impl SignalFlag {
    #[inline]
    pub(crate) fn get(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Whether this call was the one to change it. It is ordered as [`SignalCell::set`] is.
    pub(crate) fn change_to(&self, value: bool) -> bool {
        compiler_fence(SeqCst);
        let has_changed = self.0.swap(value, Relaxed) != value;
        compiler_fence(SeqCst);
        has_changed
    }
}

/// Hands out numbers to one thread and its signal handlers, each number once.
#[derive(Default)]
pub(crate) struct SignalCounter(AtomicU8);

impl SignalCounter {
    /// The next number, if that is below `limit`.
    pub(crate) fn next_below(&self, limit: usize) -> Option<usize> {
        // Looking first keeps the count from growing, and wrapping, once the numbers have run out.
        if usize::from(self.0.load(Relaxed)) >= limit {
            return None;
        }
        let number = usize::from(self.0.fetch_add(1, Relaxed));
        (number < limit).then_some(number)
    }
}
