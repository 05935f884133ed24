//! The unbounded queue: a lock for each end, whose root is that end's position.
//!
//! A push takes effect when its item arrives in its slot, and a pop when it commits.

use seniorobj::Patience;
use seniorobj::internal::{Backoff, Home, Missed, Parcel};

use super::batch::Batch;
use super::lock::{Maybe, PlainLock};
use super::{Carrier, OnPeek};
use crate::arena::Overflow;
use crate::sequential::{Fifo, QueueBlock};

/// For one end of a queue. Most conflicts there are over after one cache line has moved.
pub(super) const BACKOFF: Backoff = Backoff { spins: [2, 8, 16], behind_streak: 400 };

pub(crate) struct QueueCarrier<T>(Fifo<PlainLock, QueueBlock<T>>);

impl<T> QueueCarrier<T> {
    pub(crate) const fn new(home: Home) -> Self {
        Self(Fifo::new(PlainLock::new(home, BACKOFF), PlainLock::new(home, BACKOFF)))
    }

    /// `None` if the memory cannot be had.
    pub(crate) fn with_capacity(home: Home, capacity: usize) -> Option<Self> {
        Self::with_overflow(home, capacity, Overflow::Allocator)
    }

    /// The same, with a choice of where further blocks come from.
    pub(crate) fn with_overflow(home: Home, capacity: usize, overflow: Overflow) -> Option<Self> {
        let lock = || PlainLock::new(home, BACKOFF);
        Fifo::with_capacity(lock(), lock(), capacity, overflow).map(Self)
    }

    /// Once this has been called for every length up to `len`, so many parcels need no allocation.
    pub(crate) fn prepare_for(&self, len: usize) {
        self.0.prepare_for(len);
    }

    pub(crate) const fn set_patience(&mut self, patience: Patience) {
        let (head, tail) = self.0.ends_mut();
        head.set_patience(patience);
        tail.set_patience(patience);
    }

    #[inline]
    fn head(&self) -> &PlainLock {
        self.0.ends().0
    }

    #[inline]
    fn tail(&self) -> &PlainLock {
        self.0.ends().1
    }
}

impl<T> Carrier for QueueCarrier<T> {
    #[inline]
    fn try_push(&self, parcel: Parcel) -> Result<bool, Missed> {
        let pushed =
            self.tail().try_once(&self.0, |queue, tx| queue.push_within_capacity(tx, parcel));
        if pushed? { Ok(true) } else { Err(Missed::default()) }
    }

    #[cold]
    fn finish_push(&self, parcel: Parcel, missed: Missed) -> bool {
        self.tail().finish(&self.0, missed, move |queue, tx| queue.push(tx, parcel));
        true
    }

    fn push_batch(&self, &batch: &Batch) -> usize {
        self.tail().finish(&self.0, Missed::default(), move |queue, tx| {
            queue.push_all(tx, batch.iter().copied())
        });
        batch.len()
    }

    #[inline]
    fn try_pop(&self) -> Result<Option<Parcel>, Missed> {
        self.head().try_once(&self.0, |queue, tx| queue.pop(tx))
    }

    #[cold]
    fn finish_pop(&self, missed: Missed) -> Option<Parcel> {
        self.head().find(&self.0, missed, |queue, tx| queue.pop(tx))
    }

    fn pop_batch(&self, wanted: usize) -> Batch {
        self.0.drains().during(|| {
            self.head().finish(&self.0, Missed::default(), move |queue, tx| {
                Batch::gather(wanted, |_| queue.pop(tx))
            })
        })
    }

    #[inline]
    unsafe fn peek(&self, on_peek: impl OnPeek) -> Option<Parcel> {
        Option::from(self.head().run(&self.0, move |queue, tx| {
            let Some(parcel) = queue.peek(tx)? else { return Ok(Maybe::default()) };
            queue.drains().overtake(tx)?;
            // SAFETY: this lock pops, and has just found it.
            unsafe { on_peek.found(tx, parcel) }.map(|()| Some(parcel).into())
        }))
    }

    #[inline]
    fn len(&self) -> usize {
        self.head().run(&self.0, |queue, tx| {
            let len = queue.len(tx)?;
            queue.drains().overtake(tx).map(|()| len)
        })
    }

    fn patience(&self) -> Patience {
        self.head().patience()
    }

    fn reset_patience(&mut self) {
        self.set_patience(Patience::DEFAULT);
    }
}
