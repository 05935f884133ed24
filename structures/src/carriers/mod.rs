//! The linear structures behind their locks, carrying parcels of plain words.
//!
//! Every thunk here captures plain data only, writes only cells of the lock that it runs on, and
//! runs no user code. Each lock always gets the same state. That is what [`PlainLock`] asks.

mod batch;
mod lock;
mod queue;
mod ring;
mod stack;

pub(crate) use batch::Batch;
pub use batch::MAX_BATCH;
pub(crate) use lock::Maybe;
pub(crate) use queue::QueueCarrier;
pub(crate) use ring::RingCarrier;
use seniorobj::internal::{Missed, Parcel, RawTx};
use seniorobj::{Patience, Stale};
pub(crate) use stack::StackCarrier;

/// What a peek does with the parcel that it finds, in the same atomic step.
pub(crate) trait OnPeek: Copy {
    /// # Safety
    ///
    /// The run is on the lock that pops, and has found `parcel` in its structure.
    unsafe fn found(self, tx: &mut RawTx<'_>, parcel: Parcel) -> Result<(), Stale>;
}

/// A wait-free, linearizable sequence of parcels.
pub(crate) trait Carrier {
    /// The common case of a push, short enough to be compiled into its caller.
    fn try_push(&self, parcel: Parcel) -> Result<bool, Missed>;

    /// Any push, after such a try or without one. False if there is no room.
    fn finish_push(&self, parcel: Parcel, missed: Missed) -> bool;

    /// Pushes as many as there is room for, and returns how many.
    fn push_batch(&self, batch: &Batch) -> usize;

    /// The common case of a pop.
    fn try_pop(&self) -> Result<Option<Parcel>, Missed>;

    /// Any pop.
    fn finish_pop(&self, missed: Missed) -> Option<Parcel>;

    /// Pops `wanted` parcels, which is at most [`MAX_BATCH`], or all that there are.
    fn pop_batch(&self, wanted: usize) -> Batch;

    /// # Safety
    ///
    /// Any call on this carrier may run `on_peek`, even after this has returned.
    unsafe fn peek(&self, on_peek: impl OnPeek) -> Option<Parcel>;

    fn len(&self) -> usize;

    fn patience(&self) -> Patience;

    /// Stops taking tickets for nothing, now that one thread has it.
    fn reset_patience(&mut self);

    #[inline]
    fn push(&self, parcel: Parcel) -> bool {
        // Rebuilding the parcel keeps it out of memory until the try has failed.
        let Parcel([a, b, c, d]) = parcel;
        self.try_push(parcel)
            .unwrap_or_else(|missed| self.finish_push(Parcel([a, b, c, d]), missed))
    }

    /// Pops, and gives the parcel to `open`. Doing that on each path keeps it in registers.
    #[inline]
    fn pop<R>(&self, open: impl FnOnce(Parcel) -> R) -> Option<R> {
        match self.try_pop() {
            Ok(found) => found.map(open),
            Err(missed) => self.finish_pop(missed).map(open),
        }
    }
}
