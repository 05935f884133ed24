//! Destructors whose panics must not abort the process.

use std::mem::{ManuallyDrop, needs_drop};
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs a destructor that is no part of the current operation, so its panic must not reach the
/// current caller. The panic hook has reported it already.
#[inline]
pub fn contain(destructor: impl FnOnce()) {
    if let Err(payload) = catch_unwind(AssertUnwindSafe(destructor)) {
        // A payload's own destructor may panic too, without end.
        catch_unwind(AssertUnwindSafe(|| drop(payload))).unwrap_or_else(std::mem::forget);
    }
}

/// Runs the destructor of a `T`. Its panic goes on only if no other is under way.
#[inline]
pub(crate) fn without_second_panic<T>(destructor: impl FnOnce()) {
    if needs_drop::<T>() && std::thread::panicking() { contain(destructor) } else { destructor() }
}

/// A value that may be dropped after a neighbour's destructor has panicked.
#[repr(transparent)]
pub struct Contained<T>(ManuallyDrop<T>);

impl<T> Contained<T> {
    /// Wraps `value`.
    #[inline]
    pub fn new(value: T) -> Self {
        Self(ManuallyDrop::new(value))
    }

    /// Takes the value out.
    #[inline]
    pub fn into_inner(self) -> T {
        // SAFETY: the wrapper is never dropped, so this is the only owner.
        unsafe { ManuallyDrop::take(&mut ManuallyDrop::new(self).0) }
    }
}

impl<T> Deref for Contained<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Drop for Contained<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: it is not used again.
        without_second_panic::<T>(|| unsafe { ManuallyDrop::drop(&mut self.0) });
    }
}
