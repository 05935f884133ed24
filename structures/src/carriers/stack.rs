//! The stack: one lock, whose root is its length.

use seniorobj::Patience;
use seniorobj::internal::{Backoff, Home, Missed, Parcel, Root};

use super::batch::Batch;
use super::lock::{Maybe, PlainLock};
use super::{Carrier, OnPeek};
use crate::sequential::{Lifo, StackBlock};

/// A rival with work between its calls is gone at once. One without is waited for longer than at
/// one end of a queue, since pushes and pops all meet here.
const BACKOFF: Backoff = Backoff { spins: [1, 4, 32], behind_streak: 400 };

pub(crate) struct StackCarrier<T> {
    lock: PlainLock,
    stack: Lifo<Root, StackBlock<T>>,
}

impl<T> StackCarrier<T> {
    pub(crate) const fn new(home: Home) -> Self {
        Self { lock: PlainLock::new(home, BACKOFF), stack: Lifo::new(Root) }
    }

    /// `None` if the memory cannot be had.
    pub(crate) fn with_capacity(home: Home, capacity: usize) -> Option<Self> {
        Some(Self { stack: Lifo::with_capacity(Root, capacity)?, ..Self::new(home) })
    }

    pub(crate) const fn set_patience(&mut self, patience: Patience) {
        self.lock.set_patience(patience);
    }
}

impl<T> Carrier for StackCarrier<T> {
    #[inline]
    fn try_push(&self, parcel: Parcel) -> Result<bool, Missed> {
        self.lock.prefetch();
        self.lock.try_once(&self.stack, |stack, tx| stack.push(tx, parcel)).map(|()| true)
    }

    #[cold]
    fn finish_push(&self, parcel: Parcel, missed: Missed) -> bool {
        self.lock.finish(&self.stack, missed, move |stack, tx| stack.push(tx, parcel));
        true
    }

    fn push_batch(&self, &batch: &Batch) -> usize {
        self.lock.finish(&self.stack, Missed::default(), move |stack, tx| {
            batch.iter().try_for_each(|&parcel| stack.push(tx, parcel))
        });
        batch.len()
    }

    #[inline]
    fn try_pop(&self) -> Result<Option<Parcel>, Missed> {
        self.lock.prefetch();
        self.lock.try_once(&self.stack, |stack, tx| stack.pop(tx))
    }

    #[cold]
    fn finish_pop(&self, missed: Missed) -> Option<Parcel> {
        self.lock.find(&self.stack, missed, |stack, tx| stack.pop(tx))
    }

    fn pop_batch(&self, wanted: usize) -> Batch {
        self.lock.finish(&self.stack, Missed::default(), move |stack, tx| {
            Batch::gather(wanted, |_| stack.pop(tx))
        })
    }

    #[inline]
    unsafe fn peek(&self, on_peek: impl OnPeek) -> Option<Parcel> {
        Option::from(self.lock.run(&self.stack, move |stack, tx| {
            let Some(parcel) = stack.peek(tx)? else { return Ok(Maybe::default()) };
            // SAFETY: this lock pops, and has just found it.
            unsafe { on_peek.found(tx, parcel) }.map(|()| Some(parcel).into())
        }))
    }

    #[inline]
    fn len(&self) -> usize {
        self.lock.run(&self.stack, |stack, tx| stack.len(tx))
    }

    fn patience(&self) -> Patience {
        self.lock.patience()
    }

    fn reset_patience(&mut self) {
        self.set_patience(Patience::DEFAULT);
    }
}
