use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

/// A box of any type that is waiting to be freed. Dropping this frees nothing.
pub(crate) struct Erased {
    pointer: NonNull<()>,
    free: unsafe fn(NonNull<()>),
}

// SAFETY: `free` is the only use of the pointer, and its contract covers the thread.
unsafe impl Send for Erased {}

impl Erased {
    #[inline]
    pub(crate) fn new<T>(boxed: NonNull<T>) -> Self {
        unsafe fn free<T>(pointer: NonNull<()>) {
            // SAFETY: the contract of `Erased::free`.
            let boxed = unsafe { Box::from_raw(pointer.cast::<T>().as_ptr()) };
            contain(|| drop(boxed));
        }
        Self { pointer: boxed.cast(), free: free::<T> }
    }

    /// # Safety
    ///
    /// The pointer came from a `Box` that nobody else uses or frees, and its contents may be
    /// dropped now, on this thread.
    #[inline]
    pub(crate) unsafe fn free(self) {
        // SAFETY: passed on to the caller.
        unsafe { (self.free)(self.pointer) }
    }
}

/// Runs a destructor that is no part of the current operation, so its panic must not reach the
/// current caller. The panic hook has reported it already.
#[inline]
pub(crate) fn contain(destructor: impl FnOnce()) {
    if let Err(payload) = catch_unwind(AssertUnwindSafe(destructor)) {
        // A payload's own destructor may panic too, without end.
        catch_unwind(AssertUnwindSafe(|| drop(payload))).unwrap_or_else(std::mem::forget);
    }
}
