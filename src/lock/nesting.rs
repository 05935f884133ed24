//! Catches a thunk that calls, directly or through other objects, the object it runs on.
//!
//! Such a call would have to help the very thunk that made it. An object is known here by its
//! garbage, so that all the shards of a map count as one.

use std::ptr;

use crate::memory::Garbage;
use crate::thread::local;

/// A thunk that this thread is running, its own or not. Frames form a list on the stack.
pub(crate) struct Frame {
    object: *const Garbage,
    outer: *const Frame,
}

impl Frame {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn around<R>(object: &Garbage, thunk: impl FnOnce() -> R) -> R {
        let running = &local().running;
        let frame = Frame { object, outer: running.get() };
        running.set(&raw const frame);
        thunk()
    }
}

impl Drop for Frame {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        local().running.set(self.outer);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn assert_not_nested(object: &Garbage) {
    let mut next = local().running.get();
    // SAFETY: a frame unlinks itself before it leaves this thread's stack.
    while let Some(frame) = unsafe { next.as_ref() } {
        assert!(
            !ptr::eq(frame.object, object),
            "nested calls form a cycle: a callback used the object that is running it"
        );
        next = frame.outer;
    }
}
