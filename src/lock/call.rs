//! What both paths share: who is calling which object.

use super::nesting::Frame;
use super::{RawLock, RawTx};
use crate::reclamation::Garbage;
use crate::records::Record;
use crate::threads::{Lease, Seat};

/// One call under way.
pub(crate) struct Call<'s, S> {
    pub(super) lock: &'s RawLock,
    pub(super) state: &'s S,
    pub(super) seat: &'static Seat,
    pub(super) record: &'static Record,
    /// Absent if the object's thunks neither own memory nor run user code.
    pub(super) garbage: Option<&'s Garbage>,
}

impl<'s, S> Call<'s, S> {
    /// # Safety
    ///
    /// The lease is in the lock's domain, and outlives this. All calls on `lock` pass the same state and the same garbage.
    /// With garbage, the thread stays pinned while this lives. Without, no thunk on the lock
    /// allocates, retires or follows a link.
    #[inline]
    pub(crate) unsafe fn new(
        lock: &'s RawLock,
        state: &'s S,
        lease: &Lease,
        garbage: Option<&'s Garbage>,
    ) -> Self {
        Self { lock, state, seat: lease.seat, record: lease.record, garbage }
    }

    /// Runs a thunk, marked so that it cannot call this object again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn plan<R>(&self, thunk: impl FnOnce() -> R) -> R {
        match self.garbage {
            Some(garbage) => Frame::around(self.seat, garbage, thunk),
            None => thunk(),
        }
    }

    /// Commits `tx`. The one run that wins keeps its allocations, and retires after all stores.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn commit(&self, tx: RawTx<'s>) -> bool {
        if !tx.commit() {
            return false;
        }
        if let Some(garbage) = self.garbage {
            // SAFETY: just committed and applied, and the record is held.
            unsafe { tx.ledger.settle(self.record, garbage) };
        }
        true
    }
}
