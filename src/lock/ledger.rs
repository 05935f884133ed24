//! The memory that a run has allocated and retired, which counts only if the run commits.

use std::cell::RefCell;

use crate::memory::{Erased, Garbage};
use crate::thread::Record;

/// A record's lists, kept for their capacity. Only its holder touches them.
#[derive(Default)]
pub(crate) struct Scratch {
    allocated: RefCell<Vec<Erased>>,
    retired: RefCell<Vec<Erased>>,
}

/// One run's account. Dropping it unsettled frees what the run allocated.
pub(super) struct Ledger {
    record: &'static Record,
    /// Most runs retire at most one box and allocate none, and then never touch the lists.
    first_retired: Option<Erased>,
    uses_lists: bool,
}

impl Ledger {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(record: &'static Record) -> Self {
        Self { record, first_retired: None, uses_lists: false }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_allocated(&mut self, boxed: Erased) {
        self.uses_lists = true;
        self.record.scratch.allocated.borrow_mut().push(boxed);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_retired(&mut self, boxed: Erased) {
        if let Some(earlier) = self.first_retired.replace(boxed) {
            self.uses_lists = true;
            self.record.scratch.retired.borrow_mut().push(earlier);
        }
    }

    /// Keeps the allocations, and hands what was retired to `garbage`.
    ///
    /// # Safety
    ///
    /// The run has committed, its stores are applied, and its record is still held.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn settle(mut self, garbage: &Garbage) {
        let (record, first) = (self.record, self.first_retired.take());
        // SAFETY: the stores that unlink these have been applied, and the record is held.
        unsafe {
            if std::mem::take(&mut self.uses_lists) {
                settle_lists(record, first, garbage);
            } else {
                garbage.collect(record, first.into_iter(), 0);
            }
        }
    }
}

/// # Safety
///
/// As for `settle`.
#[inline(never)]
unsafe fn settle_lists(record: &Record, first: Option<Erased>, garbage: &Garbage) {
    let allocated = record.scratch.allocated.borrow_mut().drain(..).len();
    let mut retired = record.scratch.retired.borrow_mut();
    retired.extend(first);
    // SAFETY: passed on to the caller.
    unsafe { garbage.collect(record, retired.drain(..), allocated) };
}

impl Drop for Ledger {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if self.uses_lists {
            self.record.scratch.undo();
        }
    }
}

impl Scratch {
    #[cold]
    fn undo(&self) {
        self.retired.borrow_mut().clear();
        while let Some(boxed) = self.allocated.borrow_mut().pop() {
            // SAFETY: this thread made it, and only a log that was never committed mentions it.
            unsafe { boxed.free() };
        }
    }
}
