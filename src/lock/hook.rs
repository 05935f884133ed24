//! Where a runner can watch a call, and choose its back end.

use super::Board;
use super::candidate::{Backend, Mask, Minimum, NATIVE_MINIMUM};
use crate::stamp::{Stamp, Ticket};

/// A milestone of a call, for runners that count steps. Not a step itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The call has just drawn this ticket.
    Ticketed(Ticket),
    /// The call begins to serve the tenure with this stamp.
    Serving(Stamp),
    /// That service has ended.
    Served,
    /// The ticketed call has withdrawn and is no longer anyone's senior.
    Withdrawn,
}

/// The runner's side of one simulated thread.
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub trait Director: crate::atomics::hook::Stepper {
    /// Called at each milestone of a call.
    fn note(&self, _event: Event) {}

    /// The candidate protocol for one call on the lock that has `board`.
    fn backend<'a>(&'a self, board: &'a Board) -> Box<dyn Backend + 'a>;
}

#[cfg(any(feature = "schedule", seniorobj_loom))]
crate::atomics::hook::played!(DIRECTOR: dyn Director);

#[inline]
pub(super) fn note(_event: Event) {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    DIRECTOR.get().inspect(|director| director.note(_event));
}

/// Runs `call` with this target's back end.
#[inline]
pub(super) fn with_backend<R>(board: &Board, call: impl FnOnce(&dyn Backend) -> R) -> R {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    if let Some(director) = DIRECTOR.get() {
        return call(&*director.backend(board));
    }
    if NATIVE_MINIMUM { call(&Minimum::new(board)) } else { call(&Mask::new(board)) }
}
