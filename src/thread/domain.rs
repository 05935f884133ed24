use std::ptr;

use crossbeam_utils::CachePadded;

use super::{LEVELS, Record, Seat};
use crate::cells::Identities;
use crate::memory::{Clock, Lazy, Segments};
use crate::stamp::{Name, Slot, Stamp};
use crate::sync::{Acquire, AtomicPtr, AtomicU64, Relaxed, Release, SeqCst, Wide, const_fn};

const FLAGS_PER_WORD: usize = u64::BITS as usize;

/// All that the threads of a process share. There is one, except that a runner makes its own.
pub struct Domain {
    pub(crate) clock: CachePadded<Clock>,
    pub(crate) identities: Identities,
    seats: Segments<Lazy<Seat>>,
    /// Sequentially consistent, so a scan covers every seat that pinned or published before it.
    seat_count: AtomicU64,
    /// By name. The store pairs with the load in `record_named`.
    named: Segments<AtomicPtr<Record>>,
    name_count: AtomicU64,
    first_sequence: u64,
    /// One bit per slot, for the mask back end.
    flags: Segments<AtomicU64>,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn domain() -> &'static Domain {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    if let Some(actor) = crate::sync::hook::actor() {
        return actor.domain;
    }
    #[cfg(seniorobj_loom)]
    panic!("under loom every thread plays an actor");
    #[cfg(not(seniorobj_loom))]
    {
        static DOMAIN: Domain = Domain::starting_at(0);
        &DOMAIN
    }
}

#[cold]
fn exhausted(what: &str) -> ! {
    eprintln!("seniorobj has run out of {what}");
    std::process::abort()
}

impl Domain {
    const_fn! {
        /// A domain whose records count from `first_sequence`, which tests set near the limit.
        pub fn starting_at(first_sequence: u64) -> Self {
            assert!(first_sequence < 1 << Stamp::SEQUENCE_BITS);
            Self {
                clock: CachePadded::new(Clock::new()),
                identities: Identities::new(),
                seats: Segments::new(),
                seat_count: AtomicU64::new(0),
                named: Segments::new(),
                name_count: AtomicU64::new(1),
                first_sequence,
                flags: Segments::new(),
            }
        }
    }

    /// The seats made so far. The number is fixed when this is called.
    pub(crate) fn seats(&self) -> impl Iterator<Item = &Seat> {
        (0..self.seat_count.load(SeqCst) as usize).filter_map(|index| self.seats.get(index)?.get())
    }

    /// Tries each seat once, and makes a new one if none is vacant.
    pub(crate) fn take_seat(&self) -> &Seat {
        self.seats().find(|seat| seat.try_take()).unwrap_or_else(|| self.add_seat())
    }

    fn add_seat(&self) -> &Seat {
        Wide::assert_supported();
        let index = self.seat_count.fetch_add(1, SeqCst);
        let first_slot = index * LEVELS as u64;
        // The last seat stays unused, so that no token looks like an empty candidate.
        if first_slot + LEVELS as u64 >= 1 << Slot::BITS {
            exhausted("seats for threads");
        }
        // Allocated now, because publishing must not.
        self.shared_flag(Slot::truncating(first_slot));
        let seat = self.seats.at(index as usize).get_or_make(|| Seat::taken(first_slot));
        seat.first_record().and_spares().for_each(|record| self.rename(record));
        seat
    }

    /// Gives `record`, which the caller holds, a name that no stamp has carried.
    #[cold]
    pub(crate) fn rename(&self, record: &Record) {
        let name = Name::new(self.name_count.fetch_add(1, Relaxed));
        let name = name.unwrap_or_else(|| exhausted("stamps"));
        self.named.at(name.index()).store(ptr::from_ref(record).cast_mut(), Release);
        record.next_stamp.set(Stamp::first(name, self.first_sequence));
    }

    /// The record that drew `stamp`.
    pub(crate) fn record_named(&self, stamp: Stamp) -> &Record {
        let entry = self.named.get(stamp.name().index());
        // SAFETY: an entry is null or points to a record, which lives as long as the domain.
        let record = entry.and_then(|entry| unsafe { entry.load(Acquire).as_ref() });
        record.expect("a record is named before it draws a stamp")
    }

    /// The record in a slot that has been published.
    pub(crate) fn record_in(&self, slot: Slot) -> &Record {
        let seat = self.seats.get(slot.index() / LEVELS).and_then(Lazy::get);
        let mut records = seat.into_iter().flat_map(|seat| seat.first_record().and_spares());
        records.nth(slot.index() % LEVELS).expect("a seat is stored before it is used")
    }

    /// Holds each vacant seat in turn, and shows its records to `visit`.
    pub(crate) fn for_each_vacant_record(&self, visit: impl Fn(&Record)) {
        for seat in self.seats().filter(|seat| seat.try_take()) {
            seat.first_record().and_spares().for_each(&visit);
            seat.abandon();
        }
    }

    /// The word of the shared mask that has `slot`'s flag, and that flag.
    pub(crate) fn shared_flag(&self, slot: Slot) -> (&AtomicU64, u64) {
        (self.flags.at(slot.index() / FLAGS_PER_WORD), 1 << (slot.index() % FLAGS_PER_WORD))
    }

    /// The words of the shared mask. Their number is fixed when this is called.
    pub(crate) fn shared_mask(&self) -> impl Iterator<Item = u64> {
        let words = (self.seat_count.load(SeqCst) as usize * LEVELS).div_ceil(FLAGS_PER_WORD);
        (0..words).map(|index| self.flags.get(index).map_or(0, |word| word.load(SeqCst)))
    }
}
