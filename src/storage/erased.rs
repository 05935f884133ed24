use std::alloc::{Layout, dealloc};
use std::mem::needs_drop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

/// A box of any type that is waiting to be freed. Dropping this frees nothing.
pub(crate) struct Erased {
    pointer: NonNull<()>,
    contents: &'static Contents,
}

struct Contents {
    layout: Layout,
    destructor: Option<unsafe fn(NonNull<()>)>,
}

// SAFETY: `free` and `reuse` are the only uses of the pointer, and their contract covers the thread.
unsafe impl Send for Erased {}

impl Erased {
    #[inline]
    pub(crate) fn new<T>(boxed: NonNull<T>) -> Self {
        unsafe fn destroy<T>(pointer: NonNull<()>) {
            // SAFETY: the contract of `Erased::free`.
            contain(|| unsafe { pointer.cast::<T>().drop_in_place() });
        }
        let contents = &const {
            let destructor = if needs_drop::<T>() { Some(destroy::<T> as _) } else { None };
            Contents { layout: Layout::new::<T>(), destructor }
        };
        Self { pointer: boxed.cast(), contents }
    }

    /// # Safety
    ///
    /// The pointer came from a `Box` that nobody else uses or frees, and its contents may be
    /// dropped now, on this thread.
    #[inline]
    pub(crate) unsafe fn free(self) {
        let layout = self.contents.layout;
        // SAFETY: passed on to the caller. A box of no size has no allocation.
        unsafe {
            self.empty();
            if layout.size() != 0 {
                dealloc(self.pointer.cast().as_ptr(), layout);
            }
        }
    }

    /// Drops the contents, and returns the memory if a `Box<T>` can use it. If not, frees that too.
    ///
    /// # Safety
    ///
    /// As for `free`.
    #[inline]
    pub(crate) unsafe fn reuse<T>(self) -> Option<NonNull<T>> {
        let fits = self.contents.layout == Layout::new::<T>();
        let room = fits.then_some(self.pointer.cast());
        // SAFETY: passed on to the caller.
        unsafe { if fits { self.empty() } else { self.free() } };
        room
    }

    /// # Safety
    ///
    /// As for `free`, and it is called once.
    #[inline]
    unsafe fn empty(&self) {
        if let Some(destructor) = self.contents.destructor {
            // SAFETY: passed on to the caller.
            unsafe { destructor(self.pointer) };
        }
    }
}

/// Runs a destructor that is no part of the current operation, so its panic must not reach the
/// current caller. The panic hook has reported it already.
#[inline]
pub fn contain(destructor: impl FnOnce()) {
    if let Err(payload) = catch_unwind(AssertUnwindSafe(destructor)) {
        // A payload's own destructor may panic too, without end.
        catch_unwind(AssertUnwindSafe(|| drop(payload))).unwrap_or_else(std::mem::forget);
    }
}
