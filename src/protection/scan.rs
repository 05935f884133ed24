//! Finds out which retired boxes are held. It reads a few words of each seat on the roll.

use smallvec::SmallVec;

use super::search::probed;
use super::{Area, Collection, Era, Reach, Retired};
use crate::atomics::{Relaxed, SeqCst, fence, prefetch};
use crate::records::Reservation;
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
    items: &mut (impl AsMut<[Retired]> + ?Sized),
) {
    // SAFETY: passed on to the caller.
    unsafe { scan(domain, collection, items, Some(collection), 0) };
}

/// Whether anything but one count holds `item`.
///
/// # Safety
///
/// As for [`examine`] if `is_borrowed`. If not, `item` has been examined before, so that whoever was
/// asking for it has been answered.
pub(super) unsafe fn is_held_by_others(
    domain: &'static Domain,
    collection: Collection,
    item: Retired,
    is_borrowed: bool,
) -> bool {
    let items = &mut [item];
    // SAFETY: passed on to the caller.
    unsafe { scan(domain, collection, items, is_borrowed.then_some(collection), 1) };
    items[0].is_held
}

/// A run or a search that is under way.
struct Span {
    area: Area,
    first: Era,
    last: Era,
    is_search: bool,
}

type Spans = SmallVec<[Span; 8]>;

impl Span {
    fn holds(&self, item: &Retired) -> bool {
        let reaches = match item.reach {
            Reach::Nobody => false,
            Reach::Runs | Reach::Guards => !self.is_search,
            Reach::Searches(_) => true,
        };
        reaches
            && item.area.overlaps(self.area)
            && item.birth <= self.last
            && self.first <= item.end
    }
}

/// It is generic so that the scan for one box, which most removals make, has no loops over boxes.
///
/// # Safety
///
/// The caller borrows `helping`.
unsafe fn scan(
    domain: &'static Domain,
    collection: Collection,
    items: &mut (impl AsMut<[Retired]> + ?Sized),
    helping: Option<Collection>,
    own_counts: u64,
) {
    let items = items.as_mut();
    // A log is closed with a mere release. This pairs with the fence of a thread that is about to
    // apply it: either that one sees it closed, or this one sees the reservation.
    fence(SeqCst);
    let mut spans = Spans::new();
    let has_structures = items.iter().any(|item| matches!(item.reach, Reach::Searches(_)));
    items.iter_mut().for_each(|item| (item.is_held, item.is_stalled) = (false, false));
    let has_readers = has_structures || items.iter().any(|item| item.reach == Reach::Guards);
    if has_readers {
        domain.for_each_enrolled(|seat| {
            prefetch(&raw const seat.reservations);
            tidy_if_gone(seat);
            if has_structures {
                note_search(seat, collection, &mut spans);
            }
            // SAFETY: passed on to the caller.
            note_guard(unsafe { probed(domain, seat, helping) }, items);
            for slot in &seat.reader.slots {
                note_guard(slot.load(SeqCst), items);
            }
        });
    }
    for item in &mut *items {
        item.is_held = item.reach == Reach::Guards && (item.is_held || item.count() > own_counts);
    }

    let now = Era::now(domain);
    domain.for_each_enrolled(|seat| {
        // Again, for a thread that has taken over from a search in order to answer it.
        if has_structures {
            note_search(seat, collection, &mut spans);
        } else if !has_readers {
            tidy_if_gone(seat);
        }
        note_runs(seat, collection, &mut spans);
    });
    if !spans.is_empty() {
        judge(domain, now, &spans, items);
    }
}

/// Finds what `spans` hold of the `items` that no guard does.
fn judge(domain: &Domain, now: Era, spans: &[Span], items: &mut [Retired]) {
    let mut holds_the_present = false;
    for item in items.iter_mut().filter(|item| !item.is_held) {
        let was_examined = item.end != Era::NEVER;
        item.end = item.end.min(now);
        for span in spans {
            if span.holds(item) {
                item.is_held = true;
                item.is_stalled |= was_examined && !span.is_search;
                holds_the_present |= if span.is_search { item.end } else { span.last } >= now;
            }
        }
    }
    // So that later boxes are out of that run's reach, and this one out of later runs' and searches'.
    if holds_the_present {
        now.end(domain);
    }
}

#[inline]
fn note_guard(address: u64, items: &mut [Retired]) {
    if address != 0 {
        let is_there = |item: &Retired| item.address.addr().get() as u64 == address;
        items.iter_mut().for_each(|item| item.is_held |= is_there(item));
    }
}

#[inline]
fn tidy_if_gone(seat: &Seat) {
    if seat.reader.region.load(Relaxed) == Reader::GONE {
        seat.tidy();
    }
}

fn note_search(seat: &Seat, collection: Collection, spans: &mut Spans) {
    if let Some(area) = collection.area_of(seat.reader.region.load(SeqCst)) {
        let first = Era(seat.reader.since.load(SeqCst));
        spans.push(Span { area, first, last: Era::NEVER, is_search: true });
    }
}

#[inline]
fn note_runs(seat: &Seat, collection: Collection, spans: &mut Spans) {
    for words in &seat.reservations {
        if let Some(area) = collection.area_of(words.region.load(SeqCst)) {
            note_run(words, area, spans);
        }
    }
}

#[inline(never)]
fn note_run(words: &Reservation, area: Area, spans: &mut Spans) {
    let (first, last) = (Era(words.first_era.load(SeqCst)), Era(words.last_era.load(SeqCst)));
    spans.push(Span { area, first, last, is_search: false });
}
