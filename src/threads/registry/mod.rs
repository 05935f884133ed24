//! How a thread finds its seat again, and gives it up when it ends.

#[cfg(not(seniorobj_loom))]
pub(super) mod shortcut;
#[cfg(not(seniorobj_loom))]
#[cfg_attr(all(unix, not(any(miri, seniorobj_std_threads))), path = "pthread/mod.rs")]
mod standard;

#[cfg(not(seniorobj_loom))]
pub(super) use standard::Threads;

use super::Seat;

/// Whether a call may enter an allocator.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Allocation {
    Forbidden,
    Allowed,
}

/// How long a thread keeps the seat that it has just been given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stay {
    UntilExit,
    /// The thread is ending. Calls inside this one find the seat, which must be forgotten after.
    ThisCall,
    /// The seat could not be recorded at all.
    Unrecorded,
}

/// Knows the calling thread's seat in one domain.
pub(super) trait Registry: Sync {
    fn seat(&self) -> Option<&'static Seat>;

    /// Gives a thread that has no seat the one from `take`.
    fn sit(&self, take: &dyn Fn() -> &'static Seat, _: Allocation) -> (&'static Seat, Stay);

    /// Ends a [`Stay::ThisCall`].
    fn forget(&self);
}
