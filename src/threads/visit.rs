use super::registry::{Allocation, Stay};
use super::{Domain, Seat};
use crate::atomics::Relaxed;

/// The calling thread's seat for one call, at any point of the thread's life.
pub(crate) struct Visit {
    pub(crate) domain: &'static Domain,
    pub(crate) seat: &'static Seat,
    stay: Stay,
}

impl Visit {
    #[inline]
    pub(crate) fn new(domain: &'static Domain, allocation: Allocation) -> Self {
        match domain.registry.seat() {
            Some(seat) => Self { domain, seat, stay: Stay::UntilExit },
            None => Self::first(domain, allocation),
        }
    }

    #[cold]
    fn first(domain: &'static Domain, allocation: Allocation) -> Self {
        let (seat, stay) = domain.registry.sit(&|| domain.take_seat(), allocation);
        Self { domain, seat, stay }
    }

    /// One more seat, for a call that finds the thread's own in use.
    #[cold]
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

    #[cold]
    fn leave(&self) {
        if self.stay == Stay::ThisCall {
            self.domain.registry.forget();
        }
        self.seat.vacate();
    }
}

impl Drop for Visit {
    #[inline]
    fn drop(&mut self) {
        if self.stay != Stay::UntilExit {
            self.leave();
        }
    }
}
