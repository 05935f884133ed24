use super::registry::{Allocation, Stay};
use super::{Domain, Home, Seat};
use crate::atomics::Relaxed;

/// The calling thread's seat for one call, at any point of the thread's life.
pub(crate) struct Visit {
    pub(crate) domain: &'static Domain,
    pub(crate) seat: &'static Seat,
    stay: Stay,
}

impl Visit {
    #[inline]
    pub(crate) fn new(home: &Home, allocation: Allocation) -> Self {
        let (seat, stay) = home
            .seat()
            .map_or_else(|| sit(home.domain(), allocation), |seat| (seat, Stay::UntilExit));
        Self { domain: home.checked_domain(), seat, stay }
    }

    /// One more seat, for a call that finds the thread's own in use.
    #[inline]
    pub(crate) fn borrowed(domain: &'static Domain) -> Self {
        Self { domain, seat: domain.take_seat(), stay: Stay::Unrecorded }
    }

    /// The seat, if the thread keeps it and is not in the middle of a search on it.
    #[inline]
    pub(crate) fn seat_for_slots(&self) -> Option<&'static Seat> {
        (self.is_lasting() && self.seat.reader.region.load(Relaxed) == 0).then_some(self.seat)
    }

    /// Whether the thread keeps the seat after this call.
    #[inline]
    pub(crate) fn is_lasting(&self) -> bool {
        self.stay == Stay::UntilExit
    }
}

// These take and give single words, so that a visit can stay in registers.

#[cold]
fn sit(domain: &'static Domain, allocation: Allocation) -> (&'static Seat, Stay) {
    domain.registry.sit(&|| domain.take_seat(), allocation)
}

#[cold]
fn leave(domain: &Domain, seat: &Seat, stay: Stay) {
    if stay == Stay::ThisCall {
        domain.registry.forget();
    }
    seat.vacate();
}

impl Drop for Visit {
    #[inline]
    fn drop(&mut self) {
        if self.stay != Stay::UntilExit {
            leave(self.domain, self.seat, self.stay);
        }
    }
}
