use super::Record;
use crate::stamp::Slot;
use crate::sync::{Acquire, AtomicU64, Relaxed, Release, SignalCell};

/// How many calls a thread can have under way before it needs a second seat: its own, and three
/// from signal handlers or callbacks inside it.
pub const LEVELS: usize = if cfg!(seniorobj_loom) { 2 } else { 4 };

/// One thread's records and its pin.
#[repr(align(128))]
pub(crate) struct Seat {
    /// The epoch that the holder has pinned, for the clock to scan.
    pub(crate) epoch: AtomicU64,
    pub(crate) pins: SignalCell<usize>,
    /// The holder has left, but a pin may outlive it in a thread-local value.
    abandoned: SignalCell<bool>,
    /// The store in `vacate_if_abandoned` pairs with the CAS in `try_take`, and hands over the
    /// private parts of the seat, its records and their bins.
    taken: AtomicU64,
    records: Box<Record>,
}

// SAFETY: only the thread that holds the seat touches the fields that are not atomic.
unsafe impl Sync for Seat {}

impl Seat {
    /// A seat that its maker holds.
    pub(super) fn taken(first_slot: u64) -> Self {
        let slots = (first_slot..first_slot + LEVELS as u64).map(Slot::truncating);
        let records = slots.rev().fold(None, |spare, slot| Some(Record::boxed(slot, spare)));
        Self {
            epoch: AtomicU64::new(0),
            pins: SignalCell::new(0),
            abandoned: SignalCell::new(false),
            taken: AtomicU64::new(1),
            records: records.expect("a seat has records"),
        }
    }

    pub(super) fn first_record(&self) -> &Record {
        &self.records
    }

    pub(super) fn try_take(&self) -> bool {
        self.taken.load(Relaxed) == 0 && self.taken.compare_exchange(0, 1, Acquire, Relaxed).is_ok()
    }

    /// Gives the seat up, now or when its last pin ends.
    pub(super) fn abandon(&self) {
        self.abandon_when_unpinned();
        if self.pins.get() == 0 {
            self.vacate_if_abandoned();
        }
    }

    pub(super) fn abandon_when_unpinned(&self) {
        self.abandoned.set(true);
    }

    #[inline]
    pub(crate) fn vacate_if_abandoned(&self) {
        if self.abandoned.get() {
            self.abandoned.set(false);
            self.taken.store(0, Release);
        }
    }
}
