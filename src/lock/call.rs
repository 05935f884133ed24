//! What both paths share: who is calling which object.

use super::{Frame, RawLock, RawTx};
use crate::memory::Garbage;
use crate::thread::Record;

/// One call under way.
pub(crate) struct Call<'s, S> {
    pub(super) lock: &'s RawLock,
    pub(super) state: &'s S,
    pub(super) record: &'static Record,
    /// Absent if the object's thunks neither own memory nor run user code.
    pub(super) garbage: Option<&'s Garbage>,
}

impl<'s, S> Call<'s, S> {
    /// # Safety
    ///
    /// The caller holds `record`. All calls on `lock` pass the same state and the same garbage.
    /// With garbage, the thread stays pinned while this lives. Without, no thunk on the lock
    /// allocates, retires or follows a link.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) unsafe fn new(
        lock: &'s RawLock,
        state: &'s S,
        record: &'static Record,
        garbage: Option<&'s Garbage>,
    ) -> Self {
        Self { lock, state, record, garbage }
    }

    /// Runs a thunk, marked so that it cannot call this object again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn plan<R>(&self, thunk: impl FnOnce() -> R) -> R {
        match self.garbage {
            Some(garbage) => Frame::around(garbage, thunk),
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
            unsafe { tx.ledger.settle(garbage) };
        }
        true
    }
}
