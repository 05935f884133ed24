//! When a thread may run the destructor of a retired value, which is user code.
//!
//! Never inside a thunk, where its writes would look like a cycle. And its own calls retire values
//! too, so only to a fixed depth. What may not run now waits in its collection's garbage.

use crate::storage::contain;
use crate::threads::Seat;

/// How many destructors deep a call still drops what it took out itself.
pub(crate) const DEEPEST: u8 = 8;

#[inline]
pub(crate) fn is_in_thunk(seat: &Seat) -> bool {
    !seat.running.get().is_null()
}

/// Whether the caller may drop what it took out itself.
#[inline]
pub(crate) fn may_drop_own(seat: &Seat) -> bool {
    !is_in_thunk(seat) && seat.destructors.get() < DEEPEST
}

/// Whether the caller may drop what other calls and lost runs have left.
#[inline]
pub(crate) fn may_drop_others(seat: &Seat) -> bool {
    !is_in_thunk(seat) && seat.destructors.get() == 0
}

/// Runs `destructor`, whose panic goes no further.
#[inline]
pub(crate) fn run(seat: &Seat, destructor: impl FnOnce()) {
    let depth = seat.destructors.get();
    seat.destructors.set(depth.saturating_add(1));
    contain(destructor);
    seat.destructors.set(depth);
}
