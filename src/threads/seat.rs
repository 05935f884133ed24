use std::cell::Cell;

use super::roll::Roll;
use crate::atomics::{
    Acquire, AtomicBits, AtomicPtr, AtomicU64, Relaxed, Release, SignalCell, SignalCounter,
    SignalFlag,
};
use crate::records::{Record, Reservation, Slim};
use crate::storage::Blank;

/// How many calls a thread can have under way before it needs a second seat: its own, and three
/// from signal handlers or callbacks inside it.
pub const LEVELS: usize = if cfg!(seniorobj_loom) { 2 } else { 4 };

/// As many as fill the reader's cache line.
const SLOTS: usize = if cfg!(seniorobj_loom) { 1 } else { 5 };

/// One thread's place in a domain.
#[derive(Default)]
#[repr(C, align(128))]
pub(crate) struct Seat {
    /// The record that the next call leases.
    pub(super) free: SignalCell<Option<&'static Record>>,
    /// The ledger of the innermost thunk that this thread is running user code for.
    pub(crate) running: Cell<*const ()>,
    roll: Cell<Option<&'static Roll>>,
    /// Zero in a blank seat, which belongs to the thread that added it. The store pairs with the CAS
    /// in `try_retake`, and hands over the private parts of the seat and its records.
    is_vacant: AtomicU64,
    /// The link that the reader asks help with.
    pub(crate) asked_link: AtomicPtr<Slim>,
    /// How often the reader has asked.
    pub(crate) requests: Cell<u64>,
    pub(crate) index: Cell<u32>,
    /// Decides which writes do the chores that are done only now and then.
    dial: Cell<u32>,
    /// How many destructors of retired values this thread is inside.
    pub(crate) destructors: Cell<u8>,
    /// How many of its records have been set up. Each waits for the first call that needs it.
    records: SignalCounter,
    is_on_roll: SignalFlag,
    pub(crate) reader: Reader,
    /// One for each record.
    pub(crate) reservations: [Reservation; LEVELS],
}

/// What a thread is reading outside any lock. The `protection` module has the protocol.
#[derive(Default)]
#[repr(C, align(64))]
pub(crate) struct Reader {
    /// The region of the search under way, zero if there is none, or one of the marks below.
    pub(crate) region: AtomicU64,
    pub(crate) since: AtomicU64,
    /// The box that the search is looking at.
    pub(crate) probe: AtomicBits,
    /// The addresses of boxes that references keep. Only the holder fills one; any thread clears it.
    pub(crate) slots: [AtomicU64; SLOTS],
}

impl Reader {
    /// The thread has ended, but references that it took keep the seat on the roll.
    pub(crate) const GONE: u64 = 1;

    /// The seat is on its way to the roll.
    const JOINING: u64 = 2;

    /// The loads pair with the stores that clear the slots.
    pub(crate) fn keeps_nothing(&self) -> bool {
        self.slots.iter().all(|slot| slot.load(Acquire) == 0)
    }
}

// SAFETY: only the thread that holds the seat touches the fields that are not atomic.
unsafe impl Sync for Seat {}
// SAFETY: its one pointer to a thread's own data is null between calls.
unsafe impl Send for Seat {}
// SAFETY: numbers, atomics, null pointers and `None`s of references.
unsafe impl Blank for Seat {}

impl Seat {
    pub(super) fn number(&self, index: u32, roll: &'static Roll) {
        self.index.set(index);
        self.roll.set(Some(roll));
    }

    /// A pseudo-random number, so that no rhythm of calls can keep one collection from its turn.
    #[inline]
    pub(crate) fn turn_dial(&self) -> u32 {
        self.dial.replace(self.dial.get().wrapping_mul(747_796_405).wrapping_add(2_891_336_453))
    }

    /// The level of a record that the caller is to set up, unless all have been.
    pub(super) fn claim_level(&self) -> Option<usize> {
        self.records.next_below(LEVELS)
    }

    pub(super) fn try_retake(&self) -> bool {
        let is_taken = self.is_vacant.load(Relaxed) == 1
            && self.is_vacant.compare_exchange(1, 0, Acquire, Relaxed).is_ok();
        if is_taken && self.is_on_roll.get() {
            self.reader.region.store(0, Release);
        }
        is_taken
    }

    /// Makes scans look at this seat. It comes before the seat protects anything.
    #[inline]
    pub(crate) fn enrol(&self) {
        if !self.is_on_roll.get() {
            self.join_roll();
        }
    }

    /// A handler's search that comes in between finds the reader busy, and borrows another seat.
    /// Handlers may not run thunks that reach boxes.
    #[cold]
    fn join_roll(&self) {
        self.reader.region.store(Reader::JOINING, Relaxed);
        self.set_on_roll(true);
        self.reader.region.store(0, Release);
    }

    fn set_on_roll(&self, is_on_roll: bool) {
        if !self.is_on_roll.change_to(is_on_roll) {
            return;
        }
        let (roll, index) = (self.roll.get().expect("it is numbered"), self.index.get() as usize);
        if is_on_roll { roll.add(index) } else { roll.remove(index) }
    }

    pub(super) fn vacate(&self) {
        if self.is_on_roll.get() {
            match self.reader.keeps_nothing() {
                true => self.set_on_roll(false),
                false => self.reader.region.store(Reader::GONE, Release),
            }
        }
        self.is_vacant.store(1, Release);
    }

    /// Takes the seat of a thread that has gone off the roll, once its references have gone too.
    #[cold]
    pub(crate) fn tidy(&self) {
        if self.reader.keeps_nothing() && self.try_retake() {
            self.vacate();
        }
    }
}

#[cfg(all(test, not(seniorobj_loom)))]
mod tests {
    use super::*;

    #[test]
    fn every_place_in_a_rhythm_soon_meets_a_sixteenth_of_the_dial() {
        for period in 1..=64 {
            let seat = Seat::default();
            let readings = Vec::from_iter((0..200 * period).map(|_| seat.turn_dial()));
            for place in 0..period {
                let mut own = readings[place..].iter().step_by(period);
                assert!(own.any(|&dial| dial <= u32::MAX / 16), "place {place} of {period}");
            }
        }
    }
}
