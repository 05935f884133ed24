//! The memory that a run has allocated and retired, which counts only if the run commits.

use crate::reclamation::Garbage;
use crate::records::Record;
use crate::storage::Erased;

/// One run's account. Dropping it unsettled frees what the run allocated.
#[derive(Default)]
pub(super) struct Ledger {
    /// Most runs retire at most one box and allocate none.
    first_retired: Option<Erased>,
    lists: Option<Box<Lists>>,
}

#[derive(Default)]
struct Lists {
    allocated: Vec<Erased>,
    retired: Vec<Erased>,
}

impl Ledger {
    pub(super) fn note_allocated(&mut self, boxed: Erased) {
        self.lists.get_or_insert_default().allocated.push(boxed);
    }

    #[inline]
    pub(super) fn note_retired(&mut self, boxed: Erased) {
        if let Some(earlier) = self.first_retired.replace(boxed) {
            self.lists.get_or_insert_default().retired.push(earlier);
        }
    }

    /// Keeps the allocations, and hands what was retired to `garbage`.
    ///
    /// # Safety
    ///
    /// The run has committed, its stores are applied, and `record` is held.
    #[inline]
    pub(super) unsafe fn settle(self, record: &Record, garbage: &Garbage) {
        // SAFETY: the stores that unlink these have been applied, and the record is held.
        unsafe {
            let Some(mut lists) = self.lists else {
                return garbage.collect(record, self.first_retired.into_iter(), 0);
            };
            let allocated = lists.allocated.drain(..).len();
            lists.retired.extend(self.first_retired);
            garbage.collect(record, lists.retired.drain(..), allocated);
        }
    }
}

impl Drop for Lists {
    fn drop(&mut self) {
        while let Some(boxed) = self.allocated.pop() {
            // SAFETY: this thread made it, and only a log that was never committed mentions it.
            unsafe { boxed.free() };
        }
    }
}
