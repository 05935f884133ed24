//! The bags that wait in a collection's garbage, and when they are worth a look.

use super::waiting::Waiting;
use crate::atomics::{AtomicU64, Relaxed, SeqCst, fence};
use crate::protection::{Area, Era, Reach, Retired};
use crate::threads::{Home, Visit};

/// Boxes that are not urgent are looked at in one of this many writes. Runners make few.
const WRITES_PER_LOOK: u32 = if cfg!(any(feature = "schedule", seniorobj_loom)) { 1 } else { 16 };

/// While there are few bags, they are looked at more rarely still.
const WRITES_PER_RARE_LOOK: u32 = 256;
const FEW_BAGS: usize = if cfg!(any(feature = "schedule", seniorobj_loom)) { 1 } else { 16 };

pub(super) struct Yard {
    waiting: Waiting,
    /// How many urgent boxes are waiting. It is raised before they are put, so it is never too low.
    urgent: AtomicU64,
    /// The same for each part's structures.
    structures: [AtomicU64; Area::PARTS],
    /// The same for boxes that are urgent but stalled, which `urgent` leaves out.
    stalled: AtomicU64,
    /// One while the runs that hold those seem to stand still. It is only a hint.
    is_quiet: AtomicU64,
}

impl Yard {
    pub(super) fn new(home: Home) -> Self {
        Self {
            waiting: Waiting::new(home),
            urgent: Default::default(),
            stalled: Default::default(),
            is_quiet: Default::default(),
            structures: Default::default(),
        }
    }

    /// How many bags are waiting.
    #[inline]
    pub(super) fn bags(&self) -> usize {
        self.waiting.len()
    }

    #[inline]
    pub(super) fn holds_structure(&self, area: Area) -> bool {
        self.structures[area.part_index()].load(SeqCst) != 0
    }

    /// Each write looks while something is urgent, except behind a run that stands still. That may
    /// last a whole time slice, and looks would then cost more than the writes.
    #[inline]
    pub(super) fn wants_a_look(&self, visit: &Visit, since: Era, has_written: bool) -> bool {
        // The clock moves past any run that holds a box up.
        if Era::now(visit.domain) != since {
            // Pairs with the scan's: it sees this call's runs ended, or this sees the hint set.
            fence(SeqCst);
            self.set_quiet(false);
        }
        if !has_written {
            return false;
        }
        let dial = visit.seat.turn_dial();
        let is_one_in = |writes: u32| dial <= u32::MAX / writes;
        let is_due = is_one_in(WRITES_PER_LOOK);
        let bags_worth_a_look = if is_one_in(WRITES_PER_RARE_LOOK) { 1 } else { FEW_BAGS };
        self.urgent.load(SeqCst) != 0
            || (self.stalled.load(SeqCst) != 0 && (is_due || self.is_quiet.load(Relaxed) == 0))
            || (is_due && self.waiting.len() >= bags_worth_a_look)
    }

    /// The counts that `bag` is part of, and by how much.
    fn counts(&self, bag: &[Retired]) -> impl Iterator<Item = (&AtomicU64, u64)> {
        let urgent = [(&self.urgent, false), (&self.stalled, true)].map(|(count, is_stalled)| {
            let counts = |item: &&Retired| item.is_urgent && item.is_stalled == is_stalled;
            (count, bag.iter().filter(counts).count() as u64)
        });
        let structures = bag.iter().filter(|item| matches!(item.reach, Reach::Searches(_)));
        let structures = structures.map(|item| (&self.structures[item.area.part_index()], 1));
        structures.chain(urgent.into_iter().filter(|&(_, by)| by != 0))
    }

    #[inline]
    pub(super) fn set_quiet(&self, is_quiet: bool) {
        if self.is_quiet.load(Relaxed) != u64::from(is_quiet) {
            self.is_quiet.store(is_quiet.into(), Relaxed);
        }
    }

    pub(super) fn put(&self, bag: Vec<Retired>) {
        self.counts(&bag).for_each(|(count, by)| _ = count.fetch_add(by, SeqCst));
        self.waiting.put(bag);
    }

    pub(super) fn take(&self) -> Option<Loan<'_>> {
        Some(Loan { yard: self, bag: self.waiting.take()? })
    }
}

/// A bag that a call has taken out. It is counted as waiting until this is dropped, by when what is
/// still held has been put back.
pub(super) struct Loan<'a> {
    yard: &'a Yard,
    pub(super) bag: Vec<Retired>,
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        self.yard.counts(&self.bag).for_each(|(count, by)| _ = count.fetch_sub(by, SeqCst));
    }
}

impl Drop for Yard {
    fn drop(&mut self) {
        // SAFETY: the collection is being dropped, so no call is under way and nobody can read.
        self.waiting.dismantle().flatten().for_each(|item| unsafe { item.free() });
    }
}
