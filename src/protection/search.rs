//! Reading outside the lock: publish and check, or else ask.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use super::{Area, Boxed, Collection, Era};
use crate::atomics::{Acquire, Bits, Relaxed, Release, SeqCst};
use crate::records::{Place, Slim};
use crate::threads::{Allocation, Domain, Home, Seat, Visit};

/// A probe that is odd asks for help. The rest of it counts requests, so that none recurs.
fn is_request(probe: Bits) -> bool {
    probe.number() % 2 == 1
}

/// One look into one part of a collection that is borrowed for `'s`.
pub struct Search<'s> {
    visit: Visit,
    collection: PhantomData<&'s ()>,
}

impl Search<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(home: &Home, of: Collection, area: Area) -> Self {
        let visit = Visit::new(home, Allocation::Forbidden);
        let era = Era::now(visit.domain);
        Self::since(visit, of.region(area.whole_part()), era)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn since(mut visit: Visit, region: u64, era: Era) -> Self {
        // A key's `Eq` may search too.
        if visit.seat.reader.region.load(Relaxed) != 0 {
            visit = Visit::borrowed(visit.domain);
        }
        visit.seat.enrol();
        // A scan that reads this for the last search's region learns that the last search is over.
        visit.seat.reader.since.store(era.0, Release);
        visit.seat.reader.region.store(region, SeqCst);
        Self { visit, collection: PhantomData }
    }

    /// The box that `link` held at one moment of this call. It is kept until the next probe.
    ///
    /// `link` lies in the structure that this search keeps.
    #[inline]
    pub(crate) fn probe<T>(&self, link: &Slim) -> Option<NonNull<Boxed<T>>> {
        let seen = link.value();
        let target = Slim::target(seen)?;
        self.visit.seat.reader.probe.store(target, SeqCst);
        // The second reading has the provenance, should the address have been used again.
        let again = link.value();
        let found = if again == seen { Slim::target(again) } else { ask(self.visit.seat, link) };
        NonNull::new(found?.pointer())
    }

    /// The seat whose slots may take over from the probe. A borrowed one would stay on the roll.
    #[inline]
    pub(super) fn seat_for_slots(&self) -> Option<&'static Seat> {
        self.visit.is_lasting().then_some(self.visit.seat)
    }
}

impl Drop for Search<'_> {
    #[inline]
    fn drop(&mut self) {
        // Both pair with the scan.
        self.visit.seat.reader.probe.store(Bits::ZERO, Release);
        self.visit.seat.reader.region.store(0, Release);
    }
}

/// Whoever unlinks what is read here examines it afterwards, and then finds either the answer or
/// the request, which it answers first.
#[cold]
fn ask(seat: &Seat, link: &Slim) -> Option<Bits> {
    let request = Bits::of_number(2 * seat.requests.replace(seat.requests.get() + 1) + 1);
    // Pairs with the load in `answer`.
    seat.asked_link.store(ptr::from_ref(link).cast_mut(), Release);
    seat.reader.probe.store(request, SeqCst);
    seat.reader.probe.swap_if(request, Slim::target(link.value()).unwrap_or(Bits::ZERO));
    Some(seat.reader.probe.load(SeqCst)).filter(|&answer| answer != Bits::ZERO)
}

/// The address in the probe of `seat`, after answering it if it asks about `helping`.
///
/// # Safety
///
/// The caller borrows `helping`, whose domain this is.
#[inline]
pub(super) unsafe fn probed(
    domain: &'static Domain,
    seat: &Seat,
    helping: Option<Collection>,
) -> u64 {
    let probe = seat.reader.probe.load(SeqCst);
    match helping {
        // SAFETY: passed on to the caller.
        Some(collection) if is_request(probe) => unsafe { answer(domain, seat, probe, collection) },
        _ => probe.number(),
    }
}

/// # Safety
///
/// As for `probed`.
#[cold]
unsafe fn answer(domain: &'static Domain, seat: &Seat, request: Bits, of: Collection) -> u64 {
    let reader = &seat.reader;
    let (region, since) = (reader.region.load(SeqCst), Era(reader.since.load(Acquire)));
    if of.area_of(region).is_some() {
        let link = seat.asked_link.load(Acquire);
        let _keeps_the_link =
            Search::since(Visit::new(&Home::of(domain), Allocation::Allowed), region, since);
        if reader.probe.load(SeqCst) == request {
            // SAFETY: the request still stands, so the link is its own, in the borrowed collection,
            // and the asker's search kept it until this one began. A scan reads searches twice.
            let target = Slim::target(unsafe { &*link }.value());
            reader.probe.swap_if(request, target.unwrap_or(Bits::ZERO));
        }
    }
    reader.probe.load(SeqCst).number()
}
