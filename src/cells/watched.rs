//! The way into a lock whose thunks run user code but own no boxes.
//!
//! Such a call needs no reservation. It only shows itself to the calls that the user code makes,
//! so that they find a cycle. Thunks keep the promises of a [plain](super::entry) object's.

use std::ptr;

use super::entry::{Missed, Parts, finish_plain};
use crate::lock::{Call, Effort, Ledger, RawLock, RawTx, Stale};
use crate::protection::Collection;
use crate::threads::{Allocation, Lease, Seat, Visit};

/// The first try of a call.
///
/// # Panics
///
/// If this thread is running a thunk of the same lock, or if `thunk` does, which then has no effect.
///
/// # Safety
///
/// See the module. All calls on the lock come through it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub unsafe fn try_watched<'s, S, R>(
    Parts { lock, state }: Parts<'s, S>,
    mut thunk: impl FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
) -> Result<R, Missed> {
    let seat = lock.home().seat().ok_or(Missed(0))?;
    let ledger = blank_ledger(lock, seat);
    let _running = Running::new(&ledger);
    let lease = Lease::try_on(seat).ok_or(Missed(0))?;
    // SAFETY: the lease holds the record; the rest is passed on to the caller.
    let call = unsafe { Call::new(lock, state, lease.record, None) };
    call.try_once(Effort::Full, &mut thunk).map_err(Missed)
}

/// The rest of a call, after [`try_watched`] or none. It panics as that does.
///
/// # Safety
///
/// As for `try_watched`. Copies of `thunk` may run on other threads, even after this has returned.
pub unsafe fn finish_watched<S, R: Copy, F>(object: Parts<'_, S>, missed: Missed, thunk: F) -> R
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    let visit = Visit::new(object.lock.home(), Allocation::Allowed);
    let ledger = blank_ledger(object.lock, visit.seat);
    let _running = Running::new(&ledger);
    // SAFETY: passed on to the caller.
    unsafe { finish_plain(object, missed, thunk) }
}

/// Names the lock, and accounts for nothing.
#[inline]
fn blank_ledger(lock: &RawLock, seat: &'static Seat) -> Ledger {
    let collection = Collection::at(lock);
    assert!(
        !Ledger::is_running(seat, collection),
        "nested calls form a cycle: a callback used the object that is running it"
    );
    Ledger::new(lock.home().checked_domain(), seat, collection)
}

/// Shows a ledger to nested calls.
struct Running<'l> {
    ledger: &'l Ledger,
    outer: *const (),
}

impl<'l> Running<'l> {
    #[inline]
    fn new(ledger: &'l Ledger) -> Self {
        Self { ledger, outer: ledger.seat.running.replace(ptr::from_ref(ledger).cast()) }
    }
}

impl Drop for Running<'_> {
    #[inline]
    fn drop(&mut self) {
        self.ledger.seat.running.set(self.outer);
    }
}
