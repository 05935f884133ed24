//! Finds out which retired boxes are held. It reads a few words of each seat on the roll.

use super::search::probed;
use super::{Collection, Era, Reach, Retired};
use crate::atomics::{SeqCst, fence};
use crate::threads::{Domain, Reader, Seat};

/// Sets `is_held` in each of `items`. One that is not held never will be.
///
/// # Safety
///
/// They have been retired from `collection`, whose domain this is, and the caller borrows it.
#[inline]
pub(crate) unsafe fn examine(
    domain: &'static Domain,
    collection: Collection,
    items: &mut [Retired],
) {
    // SAFETY: passed on to the caller.
    unsafe { Scan { domain, collection, items, helps: true, own_counts: 0 }.run() };
}

/// Whether anything but one count holds `item`, which has been examined before.
pub(super) fn is_held_by_others(
    domain: &'static Domain,
    collection: Collection,
    item: Retired,
) -> bool {
    let items = &mut [item];
    // SAFETY: this helps nobody. Whoever was asking was answered by the earlier examination.
    unsafe { Scan { domain, collection, items, helps: false, own_counts: 1 }.run() };
    items[0].is_held
}

struct Scan<'a> {
    domain: &'static Domain,
    collection: Collection,
    items: &'a mut [Retired],
    helps: bool,
    own_counts: u64,
}

impl Scan<'_> {
    /// # Safety
    ///
    /// If this helps, the caller borrows the collection.
    unsafe fn run(mut self) {
        // A log is closed with a mere release. This pairs with the fence of a thread that is about
        // to apply it: either that one sees it closed, or this one sees the reservation.
        fence(SeqCst);
        let (domain, mut is_for_readers) = (self.domain, false);
        for item in &mut *self.items {
            item.is_held = false;
            is_for_readers |= matches!(item.reach, Reach::Guards | Reach::Searches(_));
        }
        if is_for_readers {
            // SAFETY: passed on to the caller.
            domain.for_each_enrolled(|seat| unsafe { self.look_at_reader(seat) });
            for item in &mut *self.items {
                item.is_held |= item.count() > self.own_counts;
            }
        }
        let (now, mut is_held_in_time) = (Era::now(domain), false);
        for item in &mut *self.items {
            let is_guarded = item.is_held && item.reach == Reach::Guards;
            is_held_in_time |= item.is_held && !is_guarded && item.end >= now;
            if !is_guarded {
                item.end = item.end.min(now);
            }
        }
        domain.for_each_enrolled(|seat| is_held_in_time |= self.look_at_runs(seat, now));
        if is_held_in_time {
            now.end(domain);
        }
    }

    /// # Safety
    ///
    /// As for `run`.
    unsafe fn look_at_reader(&mut self, seat: &Seat) {
        self.look_at_search(seat);
        // SAFETY: passed on to the caller.
        self.mark_guarded(unsafe {
            probed(self.domain, seat, self.helps.then_some(self.collection))
        });
        seat.reader.slots.iter().for_each(|slot| self.mark_guarded(slot.load(SeqCst)));
    }

    fn mark_guarded(&mut self, address: u64) {
        if address != 0 {
            for item in self.items.iter_mut().filter(|item| item.reach == Reach::Guards) {
                item.is_held |= item.address.addr().get() as u64 == address;
            }
        }
    }

    fn look_at_search(&mut self, seat: &Seat) {
        let region = seat.reader.region.load(SeqCst);
        if region == Reader::GONE {
            seat.tidy();
        } else if let Some(area) = self.collection.area_of(region) {
            let since = Era(seat.reader.since.load(SeqCst));
            for item in
                self.items.iter_mut().filter(|item| matches!(item.reach, Reach::Searches(_)))
            {
                item.is_held |= item.area == area && since <= item.end;
            }
        }
    }

    /// Says whether the clock must move on, so that later boxes are out of these runs' reach.
    fn look_at_runs(&mut self, seat: &Seat, now: Era) -> bool {
        // Again, for a thread that has taken over from a search in order to answer it.
        self.look_at_search(seat);
        let mut holds_the_present = false;
        for words in &seat.reservations {
            let Some(area) = self.collection.area_of(words.region.load(SeqCst)) else { continue };
            let (first, last) =
                (Era(words.first_era.load(SeqCst)), Era(words.last_era.load(SeqCst)));
            for item in self.items.iter_mut().filter(|item| item.reach != Reach::Nobody) {
                if item.area.overlaps(area) && item.birth <= last && first <= item.end {
                    item.is_held = true;
                    holds_the_present |= last >= now;
                }
            }
        }
        holds_the_present
    }
}
