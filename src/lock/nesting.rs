//! Catches a thunk that calls, directly or through other objects, the object it runs on.
//!
//! Such a call would have to help the very thunk that made it. An object is known here by its
//! garbage, so that all the shards of a map count as one.

use std::ptr;

use crate::reclamation::Garbage;
use crate::threads::{Allocation, Home, Seat, Visit};

/// A thunk that this thread is running, its own or not. Frames form a list on the stack.
pub(crate) struct Frame {
    object: *const Garbage,
    seat: &'static Seat,
    outer: *const Frame,
}

impl Frame {
    #[inline]
    pub(super) fn around<R>(seat: &'static Seat, object: &Garbage, thunk: impl FnOnce() -> R) -> R {
        let frame = Frame { object, seat, outer: seat.running.get().cast() };
        seat.running.set((&raw const frame).cast());
        thunk()
    }
}

impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        self.seat.running.set(self.outer.cast());
    }
}

#[inline]
pub(crate) fn assert_not_nested(object: &Garbage) {
    let visit = Visit::new(Home::here().domain(), Allocation::Allowed);
    let mut next = visit.seat.running.get().cast::<Frame>();
    // SAFETY: a frame unlinks itself before it leaves this thread's stack.
    while let Some(frame) = unsafe { next.as_ref() } {
        assert!(
            !ptr::eq(frame.object, object),
            "nested calls form a cycle: a callback used the object that is running it"
        );
        next = frame.outer;
    }
}
