//! The milestones of a call, which a runner can watch.

use crate::stamp::{Stamp, Ticket};

/// A milestone of a call, for runners that count steps. Not a step itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The call has just drawn a ticket, and counts among the seniors of others from now on.
    Drawn,
    /// Its own seniority is fixed: at once on the minimum, and as its flag goes up on the mask.
    Ticketed(Ticket),
    /// The call begins to serve the tenure with this stamp.
    Serving(Stamp),
    /// That service has ended.
    Served,
    /// The ticketed call has withdrawn and is no longer anyone's senior.
    Withdrawn,
}

/// Watches one simulated thread.
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub trait Witness {
    /// Called at each milestone of a call.
    fn note(&self, _event: Event) {}
}

#[cfg(any(feature = "schedule", seniorobj_loom))]
crate::atomics::hook::played!(WITNESS: dyn Witness);

#[inline]
pub(super) fn note(_event: Event) {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    WITNESS.get().inspect(|witness| witness.note(_event));
}
