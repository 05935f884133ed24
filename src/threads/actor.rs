//! Seats for the simulated threads of a runner, which has a domain of its own.

use std::cell::Cell;

use super::registry::{Allocation, Registry, Stay};
use super::{Domain, Seat};
use crate::atomics::hook::played;

/// What would be a simulated thread's thread-local state.
pub(crate) struct Performer {
    pub(super) domain: &'static Domain,
    seat: Cell<Option<&'static Seat>>,
    has_exited: Cell<bool>,
}

played!(PERFORMER: Performer);

impl Performer {
    pub(crate) fn new(domain: &'static Domain) -> Self {
        Self { domain, seat: Cell::new(None), has_exited: Cell::new(false) }
    }

    pub(crate) fn exit(&self) {
        self.has_exited.set(true);
        self.seat.take().inspect(|seat| seat.vacate());
    }

    fn playing() -> &'static Self {
        PERFORMER.get().expect("only actors reach a runner's domain")
    }
}

struct Performers;

impl Registry for Performers {
    fn seat(&self) -> Option<&'static Seat> {
        Performer::playing().seat.get()
    }

    fn sit(&self, take: &dyn Fn() -> &'static Seat, _: Allocation) -> (&'static Seat, Stay) {
        let (seat, performer) = (take(), Performer::playing());
        // A simulated signal cannot be blocked, and its handler may have sat down meanwhile.
        if let Some(own) = performer.seat.get() {
            seat.vacate();
            return (own, Stay::UntilExit);
        }
        performer.seat.set(Some(seat));
        (seat, if performer.has_exited.get() { Stay::ThisCall } else { Stay::UntilExit })
    }

    fn forget(&self) {
        Performer::playing().seat.set(None);
    }
}

impl Domain {
    /// A runner's domain, whose records count from `first_sequence`.
    pub fn starting_at(first_sequence: u64) -> Self {
        Self::new(&Performers, first_sequence)
    }
}
