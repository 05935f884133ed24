//! Seats in the standard library's thread-locals, for targets without pthreads and for Miri.
//!
//! Where those are not native, any of them may be gone at any point of a thread's exit. So no
//! reference into one is kept, and the one with the destructor holds the seat itself.

use std::cell::Cell;

use super::{Allocation, Registry, Seat, Stay};

struct UntilExit(Cell<Option<&'static Seat>>);

impl Drop for UntilExit {
    fn drop(&mut self) {
        self.0.take().inspect(|seat| seat.vacate());
    }
}

thread_local! {
    static UNTIL_EXIT: UntilExit = const { UntilExit(Cell::new(None)) };
    static THIS_CALL: Cell<Option<&'static Seat>> = const { Cell::new(None) };
}

pub(in crate::threads) struct Threads;

impl Registry for Threads {
    #[inline]
    fn seat(&self) -> Option<&'static Seat> {
        let own = UNTIL_EXIT.try_with(|own| own.0.get());
        own.or_else(|_| THIS_CALL.try_with(Cell::get)).ok()?
    }

    fn sit(&self, take: &dyn Fn() -> &'static Seat, _: Allocation) -> (&'static Seat, Stay) {
        let seat = take();
        if UNTIL_EXIT.try_with(|own| own.0.set(Some(seat))).is_ok() {
            return (seat, Stay::UntilExit);
        }
        let recorded = THIS_CALL.try_with(|own| own.set(Some(seat)));
        (seat, recorded.map_or(Stay::Unrecorded, |()| Stay::ThisCall))
    }

    fn forget(&self) {
        let _ = THIS_CALL.try_with(Cell::take);
    }
}
