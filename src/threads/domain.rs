use std::ptr;

use crossbeam_utils::CachePadded;

use super::identities::Identities;
use super::registry::Registry;
use super::roll::Roll;
use super::seat::{LEVELS, Seat};
use crate::atomics::{Acquire, AtomicPtr, AtomicU64, Relaxed, Release, SeqCst, Wide, const_fn};
use crate::records::Record;
use crate::stamp::{Kind, Name, Slot, Stamp};
use crate::storage::Shelves;

/// Twice the 64 that are promised, since calls borrow seats and a search may pass one as it is left.
#[cfg(not(seniorobj_loom))]
const STATIC_SEATS: usize = if cfg!(miri) { 4 } else { 128 };

const FLAGS_PER_WORD: usize = u64::BITS as usize;

/// All that the threads share which call the objects of one copy of this crate.
#[repr(C)]
pub struct Domain {
    /// What a [`Home`](super::Home) checks. It stays first in every release.
    layout: u64,
    /// Code of the copy that owns the domain, so that every copy finds the same seat for a thread.
    pub(super) registry: &'static dyn Registry,
    pub(crate) clock: CachePadded<AtomicU64>,
    pub(crate) identities: Identities,
    seats: Shelves<Seat>,
    /// Sequentially consistent, so a scan covers every seat that was used before it.
    seat_count: AtomicU64,
    roll: Roll,
    /// By slot.
    records: Shelves<Record>,
    /// By name. The store pairs with the load in `record_named`.
    named: Shelves<AtomicPtr<Record>>,
    name_count: AtomicU64,
    first_sequence: u64,
    /// One bit per slot, for the mask back end.
    flags: Shelves<AtomicU64>,
}

#[cold]
fn exhausted(what: &str) -> ! {
    eprintln!("seniorobj has run out of {what}");
    std::process::abort()
}

impl Domain {
    const_fn! {
        /// A domain whose records count from `first_sequence`, which tests set near the limit.
        pub(super) fn new(registry: &'static dyn Registry, first_sequence: u64) -> Self {
            assert!(first_sequence < 1 << Stamp::SEQUENCE_BITS);
            Self {
                layout: 0,
                registry,
                clock: CachePadded::new(AtomicU64::new(1)),
                identities: Identities::new(),
                seats: Shelves::new(),
                seat_count: AtomicU64::new(0),
                roll: Roll::new(),
                records: Shelves::new(),
                named: Shelves::new(),
                name_count: AtomicU64::new(1),
                first_sequence,
                flags: Shelves::new(),
            }
        }
    }

    /// The domain whose first seats are static. There must be only one.
    #[cfg(not(seniorobj_loom))]
    pub(super) const fn in_statics(layout: u64, registry: &'static dyn Registry) -> Self {
        use std::mem::{forget, replace};

        use crate::storage::static_shelf;
        const SLOTS: usize = STATIC_SEATS * LEVELS;

        let mut domain = Self::new(registry, 0);
        domain.layout = layout;
        forget(replace(&mut domain.seats, static_shelf![Seat; STATIC_SEATS]));
        forget(replace(&mut domain.roll, Roll::in_statics()));
        forget(replace(&mut domain.identities, Identities::in_statics()));
        forget(replace(&mut domain.records, static_shelf![Record; SLOTS]));
        forget(replace(&mut domain.named, static_shelf![AtomicPtr<Record>; 2 * SLOTS]));
        forget(replace(
            &mut domain.flags,
            static_shelf![AtomicU64; SLOTS.div_ceil(FLAGS_PER_WORD)],
        ));
        domain
    }

    /// The seats used so far. The number is fixed when this is called.
    pub(super) fn seats(&self) -> impl Iterator<Item = &Seat> {
        (0..self.seat_count.load(SeqCst) as usize).filter_map(|index| self.seats.get(index))
    }

    /// Shows `visit` every seat that may be protecting something.
    #[inline]
    pub(crate) fn for_each_enrolled(&self, mut visit: impl FnMut(&Seat)) {
        self.roll
            .for_each(self.seat_count.load(SeqCst) as usize, |index| visit(self.seats.at(index)));
    }

    /// How many seats a scan would look at.
    pub(crate) fn enrolled(&self) -> usize {
        self.roll.len(self.seat_count.load(SeqCst) as usize)
    }

    /// Tries each seat once, lowest first, and adds one if none is vacant.
    #[cold]
    pub(super) fn take_seat(&'static self) -> &'static Seat {
        let vacant = self.seats().find(|seat| seat.try_retake());
        vacant.unwrap_or_else(|| self.add_seat())
    }

    fn add_seat(&'static self) -> &'static Seat {
        Wide::assert_supported();
        let index = self.seat_count.fetch_add(1, SeqCst) as usize;
        // The last seat stays unused, so that no token looks like an empty candidate.
        if (index + 1) * LEVELS >= 1 << Slot::BITS {
            exhausted("seats for threads");
        }
        let seat = self.seats.at(index);
        seat.number(index as u32, &self.roll);
        seat
    }

    /// Maps all that `seats` threads need, so that their first calls find it there. `None` if there
    /// cannot be so many.
    pub(super) fn make_room_for(&self, seats: usize) -> Option<()> {
        let slots = seats.checked_mul(LEVELS).filter(|&slots| slots < 1 << Slot::BITS)?;
        self.records.reserve(slots)?;
        self.seats.reserve(seats)?;
        self.named.reserve(slots + 1)?;
        self.flags.reserve(slots.div_ceil(FLAGS_PER_WORD))?;
        self.roll.reserve(seats)
    }

    /// Gives `seat`, which the caller holds, a free record, unless it has all of its own already.
    ///
    /// A handler that interrupts this sets up the next one. Links lead only to higher levels, so
    /// at worst one is passed over.
    #[cold]
    pub(super) fn equip(&'static self, seat: &'static Seat) {
        let Some(level) = seat.claim_level() else { return };
        let slot = seat.index.get() as usize * LEVELS + level;
        // Mapped now, because publishing must not.
        self.flags.at(slot / FLAGS_PER_WORD);
        let record = self.records.at(slot);
        record.slot.set(Slot::truncating(slot as u64));
        record.reservation.set(Some(&seat.reservations[level]));
        self.rename(record);
        if level > 0 {
            self.records.at(slot - 1).spare.set(Some(record));
        }
        seat.free.set(Some(record));
    }

    /// A stamp that has never been used, from a record that the caller holds.
    #[inline]
    pub(crate) fn draw_stamp(&self, record: &Record, kind: Kind) -> Stamp {
        let stamp = record.next_stamp.get();
        match stamp.successor() {
            Some(next) => record.next_stamp.set(next),
            None => self.rename(record),
        }
        stamp.of_kind(kind)
    }

    /// Gives `record`, which the caller holds, a name that no stamp has carried.
    #[cold]
    fn rename(&self, record: &Record) {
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
        self.records.get(slot.index()).expect("a record is mapped before it is used")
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
