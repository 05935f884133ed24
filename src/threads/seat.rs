use std::cell::Cell;

use crate::atomics::{Acquire, AtomicU64, Relaxed, Release, SignalCell};
use crate::records::Record;
use crate::storage::Blank;

/// One thread's place in a domain.
#[derive(Default)]
#[repr(C, align(128))]
pub(crate) struct Seat {
    /// The record that the next call leases.
    pub(super) free: SignalCell<Option<&'static Record>>,
    /// Whether the seat has records. One whose holders have only read has none.
    pub(super) is_equipped: SignalCell<bool>,
    pub(super) index: Cell<usize>,
    /// How many seats the calls under way have borrowed.
    pub(super) borrowed: SignalCell<usize>,
    /// The innermost thunk that this thread is running user code for.
    pub(crate) running: Cell<*const ()>,
    /// The epoch that the holder has pinned, for the clock to scan.
    pub(crate) epoch: AtomicU64,
    pub(crate) pins: SignalCell<usize>,
    /// The holder has left, but a pin may outlive it in a thread-local value.
    abandoned: SignalCell<bool>,
    /// Zero in a blank seat, which belongs to the thread that added it. The store pairs with the CAS
    /// in `try_retake`, and hands over the private parts of the seat and its records.
    is_vacant: AtomicU64,
}

// SAFETY: only the thread that holds the seat touches the fields that are not atomic.
unsafe impl Sync for Seat {}
// SAFETY: numbers, atomics, null pointers and a `None`.
unsafe impl Blank for Seat {}

impl Seat {
    pub(super) fn try_retake(&self) -> bool {
        self.is_vacant.load(Relaxed) == 1
            && self.is_vacant.compare_exchange(1, 0, Acquire, Relaxed).is_ok()
    }

    /// Gives the seat up, now or when its last pin ends.
    pub(super) fn vacate(&self) {
        self.abandoned.set(true);
        if self.pins.get() == 0 {
            self.vacate_if_abandoned();
        }
    }

    #[inline]
    pub(crate) fn vacate_if_abandoned(&self) {
        if self.abandoned.get() {
            self.abandoned.set(false);
            self.is_vacant.store(1, Release);
        }
    }

    /// Whether calls are nested so deeply that they have used up two seats.
    pub(crate) fn is_deeply_nested(&self) -> bool {
        self.borrowed.get() > 1
    }

    pub(crate) fn free_records(&self) -> impl Iterator<Item = &'static Record> {
        std::iter::successors(self.free.get(), |record| record.spare.get())
    }
}
