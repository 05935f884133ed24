//! The clock that says when retired memory is out of everyone's reach.
//!
//! A thread pins by announcing the epoch in its seat, and the clock moves on only when every
//! pinned seat has announced the current epoch. So while a thread that saw an item stays pinned,
//! the clock gets at most one past the epoch in which the item is retired.
//!
//! A helper may pin in that later epoch, read the item from a pending call, and go on using it
//! after the caller has left. The clock then gets at most one further. Hence [`GRACE`] is three,
//! one more than usual, and a caller's pin covers whatever it publishes.
//!
//! Pins, scans, the epoch and all cell accesses are sequentially consistent: either the scan sees
//! the pin, or the pinned thread sees the cell without the retired item.

use std::marker::PhantomData;

use crate::atomics::{AtomicU64, Relaxed, Release, SeqCst};
use crate::threads::{Allocation, Home, Seat, Visit};

const GRACE: u64 = 3;

/// What an unpinned seat announces. Epochs start above it and have 64 bits.
const UNPINNED: u64 = 0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Epoch(u64);

impl Epoch {
    /// Whether what was retired in this epoch may be freed `now`.
    pub(crate) fn has_expired(self, now: Epoch) -> bool {
        now.0 >= self.0 + GRACE
    }
}

pub(crate) struct Clock(&'static AtomicU64);

pub(crate) fn clock() -> Clock {
    Clock(&Home::here().domain().clock)
}

pub(super) fn visit() -> Visit {
    Visit::new(Home::here().domain(), Allocation::Allowed)
}

impl Clock {
    #[inline]
    pub(crate) fn now(&self) -> Epoch {
        Epoch(self.0.load(SeqCst))
    }

    /// Moves on one epoch unless a pin forbids it. Costs one read per seat.
    pub(crate) fn tick(&self) {
        let Epoch(now) = self.now();
        let lags = |seat: &Seat| ![UNPINNED, now].contains(&seat.epoch.load(SeqCst));
        if !Home::here().domain().seats().any(lags) {
            let _ = self.0.compare_exchange(now, now + 1, SeqCst, SeqCst);
        }
    }

    /// Ticks often enough to end every grace period that no pin holds open.
    pub(crate) fn hurry(&self) {
        (0..GRACE).for_each(|_| self.tick());
    }
}

/// While this lives, nothing that its thread can still reach is freed. It blocks nobody.
pub struct Pin {
    seat: &'static Seat,
    same_thread: PhantomData<*mut ()>,
}

impl Pin {
    /// Pins the calling thread.
    #[inline]
    #[expect(clippy::new_without_default, reason = "pinning is an action")]
    pub fn new() -> Self {
        Self::on(visit().seat)
    }

    #[inline]
    fn on(seat: &'static Seat) -> Self {
        seat.pins.set(seat.pins.get().checked_add(1).expect("too many references were leaked"));
        // Tests the announcement rather than the count, for a signal that lands between the two.
        if seat.epoch.load(Relaxed) == UNPINNED {
            seat.epoch.swap(clock().now().0, SeqCst);
        }
        Self { seat, same_thread: PhantomData }
    }
}

impl Clone for Pin {
    /// Covers all that the original covers.
    #[inline]
    fn clone(&self) -> Self {
        Self::on(self.seat)
    }
}

impl Drop for Pin {
    #[inline]
    fn drop(&mut self) {
        let pins = self.seat.pins.get() - 1;
        self.seat.pins.set(pins);
        if pins == 0 {
            // Pairs with the scan in `tick`: this thread's reads come before any free.
            self.seat.epoch.store(UNPINNED, Release);
            self.seat.vacate_if_abandoned();
        }
    }
}
