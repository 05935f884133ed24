//! What both paths share: who is calling which object, and the memory a run leaves behind.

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
    #[inline(always)]
    pub(crate) unsafe fn new(
        lock: &'s RawLock,
        state: &'s S,
        record: &'static Record,
        garbage: Option<&'s Garbage>,
    ) -> Self {
        Self { lock, state, record, garbage }
    }

    /// Runs a thunk, marked so that it cannot call this object again.
    #[inline(always)]
    pub(super) fn plan<R>(&self, thunk: impl FnOnce() -> R) -> R {
        match self.garbage {
            Some(garbage) => Frame::around(garbage, thunk),
            None => thunk(),
        }
    }

    /// Commits `tx`. The one run that wins keeps its allocations, and retires after all stores.
    #[inline(always)]
    pub(super) fn commit(&self, tx: RawTx<'s>) -> bool {
        if !tx.commit() {
            return false;
        }
        if let Some(garbage) = self.garbage {
            self.record.scratch.allocated.borrow_mut().clear();
            let mut retired = self.record.scratch.retired.borrow_mut();
            // SAFETY: the record is held, and the stores that unlink these have been applied.
            unsafe { garbage.collect(self.record, retired.drain(..)) };
        }
        true
    }

    /// Undoes the next run when dropped, unless that run has committed by then.
    #[inline(always)]
    pub(super) fn undo_unless_committed(&self) -> Undo {
        Undo(self.garbage.map(|_| self.record))
    }
}

pub(super) struct Undo(Option<&'static Record>);

impl Drop for Undo {
    #[inline(always)]
    fn drop(&mut self) {
        let Some(Record { scratch, .. }) = self.0 else { return };
        scratch.retired.borrow_mut().clear();
        while let Some(boxed) = scratch.allocated.borrow_mut().pop() {
            // SAFETY: this thread made it, and only a log that was never committed mentions it.
            unsafe { boxed.free() };
        }
    }
}
