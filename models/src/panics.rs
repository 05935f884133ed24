//! The engine catches panics in thunks and destructors, and drops those of runs that lose. So
//! that no failed assertion or data race is lost that way, a hook counts them all.
//!
//! A model that wants a thunk to panic uses `resume_unwind`, which passes the hook by.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static UNEXPECTED: Cell<usize> = const { Cell::new(0) };
    static EXPECTED: Cell<Option<&'static str>> = const { Cell::new(None) };
}

pub(crate) fn watch() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let message = panic.payload_as_str().unwrap_or_default();
            if !EXPECTED.get().is_some_and(|expected| message.contains(expected)) {
                UNEXPECTED.set(UNEXPECTED.get() + 1);
                report(panic);
            }
        }));
    });
}

pub(crate) fn assert_none_was_swallowed() {
    EXPECTED.set(None);
    assert_eq!(UNEXPECTED.take(), 0, "a thunk or a destructor panicked");
}

/// Runs `call`, and gives `None` if it panics. For the rest of the execution, panics that mention
/// `message` are no failure.
pub fn expecting_panic<R>(message: &'static str, call: impl FnOnce() -> R) -> Option<R> {
    EXPECTED.set(Some(message));
    panic::catch_unwind(AssertUnwindSafe(call)).ok()
}
