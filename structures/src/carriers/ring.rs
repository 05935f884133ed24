//! The bounded queue: a lock for each end, as in the [unbounded one](super::queue).
//!
//! Three rare calls need both ends to stand still: an eviction, a batch that fits only in part, and
//! a refusal while a batch pop may already have made room. For those the tail's lock borrows the
//! head, and then serves pops too, until enough of them have passed with no such call.
//!
//! A call that finds the head gone from both locks in turn counts itself among the `borrowers`.
//! Only a run that looked before that can still give the head back, and only one of those commits.
//! So the call has to fetch the head at most twice.

use std::sync::atomic::Ordering::Relaxed;

use seniorobj::internal::{AtomicU64, Home, Missed, Parcel, RawTx};
use seniorobj::{Patience, Stale};

use super::batch::Batch;
use super::lock::{Maybe, PlainLock};
use super::queue::BACKOFF;
use super::{Carrier, OnPeek};
use crate::sequential::{Holder, Presence, Ring, RingSlots, Side};

/// The head goes back after this many calls on it, or a capacity's worth if that is fewer.
const LOAN_CALLS: usize = 32;

type State<T> = Ring<PlainLock, RingSlots<T>>;

pub(crate) struct RingCarrier<T> {
    ring: State<T>,
    borrowers: Presence,
    /// Calls on the lent head since both ends were last needed. Only a hint, so races do no harm.
    loan_age: AtomicU64,
}

/// A try that found the head with the other lock had no effect, and is no sign of contention.
#[inline]
fn decided<R>(tried: Result<Option<R>, Missed>) -> Result<R, Missed> {
    tried?.ok_or(Missed::default())
}

impl<T> RingCarrier<T> {
    /// `None` if the memory cannot be had.
    pub(crate) fn new(home: Home, capacity: u32) -> Option<Self> {
        let lock = || PlainLock::new(home, BACKOFF);
        let ring = Ring::new(lock(), lock(), RingSlots::with_slots(capacity as usize)?, capacity);
        Some(Self { ring, borrowers: Presence::new(), loan_age: AtomicU64::new(0) })
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.ring.capacity()
    }

    pub(crate) const fn set_patience(&mut self, patience: Patience) {
        let (head, tail) = self.ring.ends_mut();
        head.set_patience(patience);
        tail.set_patience(patience);
    }

    /// Pushes `parcel`, and returns the oldest one if that had to make room.
    #[inline]
    pub(crate) fn force_push(&self, parcel: Parcel) -> Option<Parcel> {
        let tried =
            self.lock(Side::Tail).try_once(&self.ring, |ring, tx| ring.force_push(tx, parcel));
        let evicted = decided(tried).unwrap_or_else(|missed| {
            self.on_tail(missed, move |ring, tx| Ok(ring.force_push(tx, parcel)?.map(Maybe::from)))
                .into()
        });
        evicted.inspect(|_| self.renew_loan())
    }

    #[inline]
    fn lock(&self, side: Side) -> &PlainLock {
        match side {
            Side::Head => self.ring.ends().0,
            Side::Tail => self.ring.ends().1,
        }
    }

    /// Runs a thunk that has no result only if it needs the head and that is not lent.
    #[cold]
    fn on_tail<R: Copy + Default>(
        &self,
        missed: Missed,
        thunk: impl Copy + for<'s> Fn(&'s State<T>, &mut RawTx<'s>) -> Result<Option<R>, Stale>,
    ) -> R {
        let attempt = |missed| self.lock(Side::Tail).find(&self.ring, missed, thunk);
        attempt(missed).unwrap_or_else(|| self.borrow_head(|| attempt(Missed::default())))
    }

    #[cold]
    fn borrow_head<R>(&self, attempt: impl Fn() -> Option<R>) -> R {
        self.renew_loan();
        let fetch_and_attempt = |_| {
            self.pass_head(Side::Head, || true);
            attempt()
        };
        let result = self.borrowers.during(|| (0..2).find_map(fetch_and_attempt));
        result.expect("the head goes back at most once under a borrower")
    }

    /// Makes a brief try of `thunk` on the head's own lock.
    #[inline]
    fn try_at_home<'s, R>(
        &'s self,
        thunk: impl Fn(&'s State<T>, &mut RawTx<'s>, Holder) -> Result<R, Stale>,
    ) -> Result<R, Missed> {
        decided(self.lock(Side::Head).try_once(&self.ring, |ring, tx| {
            let Some(head) = ring.hold_head(tx, Side::Head)? else { return Ok(None) };
            thunk(ring, tx, head).map(Some)
        }))
    }

    /// Runs `thunk` on whichever lock has the head.
    #[cold]
    fn on_head<R: Copy + Default>(
        &self,
        missed: Missed,
        thunk: impl Copy + for<'s> Fn(&'s State<T>, &mut RawTx<'s>, Holder) -> Result<R, Stale>,
    ) -> R {
        if !State::<T>::is_likely_lent(self.lock(Side::Head).root())
            && let Some(result) = self.with_head(Side::Head, missed, thunk)
        {
            return result;
        }
        let attempt = |side| self.with_head(side, Missed::default(), thunk);
        let Some(result) = attempt(Side::Tail) else {
            return attempt(Side::Head).unwrap_or_else(|| self.borrow_head(|| attempt(Side::Tail)));
        };
        let age = self.loan_age.load(Relaxed) + 1;
        self.loan_age.store(age, Relaxed);
        if age >= LOAN_CALLS.min(self.capacity()) as u64 {
            self.pass_head(Side::Tail, move || self.borrowers.is_empty());
        }
        result
    }

    /// Runs `thunk` on the lock on `side`, if that has the head.
    fn with_head<R: Copy + Default>(
        &self,
        side: Side,
        missed: Missed,
        thunk: impl Copy + for<'s> Fn(&'s State<T>, &mut RawTx<'s>, Holder) -> Result<R, Stale>,
    ) -> Option<R> {
        self.lock(side).find(&self.ring, missed, move |ring, tx| {
            ring.hold_head(tx, side)?.map(|head| thunk(ring, tx, head)).transpose()
        })
    }

    /// Runs a thunk that only looks at the head.
    #[inline]
    fn look<R: Copy + Default>(
        &self,
        thunk: impl Copy + for<'s> Fn(&'s State<T>, &mut RawTx<'s>, Holder) -> Result<R, Stale>,
    ) -> R {
        self.try_at_home(thunk).unwrap_or_else(|missed| self.on_head(missed, thunk))
    }

    /// Has the lock on `side` hand the head to the other, if it has it and `is_allowed` then.
    fn pass_head(&self, side: Side, is_allowed: impl Copy + Fn() -> bool) {
        self.with_head(side, Missed::default(), move |ring, tx, head| {
            if is_allowed() {
                ring.pass_head(tx, head);
            }
            Ok(())
        });
    }

    #[inline]
    fn renew_loan(&self) {
        self.loan_age.store(0, Relaxed);
    }

    /// Pops a batch. Unless the caller counts as a drain, it takes none that would be short.
    fn try_pop_batch(&self, wanted: usize, is_drain: bool) -> Option<Batch> {
        Option::from(self.on_head(Missed::default(), move |ring, tx, mut head| {
            let batch = Batch::gather(wanted, |older| ring.peek(tx, &head, older))?;
            if (1..wanted).contains(&batch.len()) && !is_drain {
                return Ok(Maybe::default());
            }
            ring.skip(tx, &mut head, batch.len());
            Ok(Some(batch).into())
        }))
    }
}

impl<T> Carrier for RingCarrier<T> {
    #[inline]
    fn try_push(&self, parcel: Parcel) -> Result<bool, Missed> {
        decided(self.lock(Side::Tail).try_once(&self.ring, |ring, tx| ring.push(tx, parcel)))
    }

    #[cold]
    fn finish_push(&self, parcel: Parcel, missed: Missed) -> bool {
        self.on_tail(missed, move |ring, tx| Ok(ring.push(tx, parcel)?.map(u64::from))) != 0
    }

    fn push_batch(&self, &batch: &Batch) -> usize {
        self.on_tail(Missed::default(), move |ring, tx| ring.push_all(tx, batch.iter().copied()))
    }

    #[inline]
    fn try_pop(&self) -> Result<Option<Parcel>, Missed> {
        self.try_at_home(|ring, tx, mut head| ring.pop(tx, &mut head))
    }

    #[cold]
    fn finish_pop(&self, missed: Missed) -> Option<Parcel> {
        self.on_head(missed, |ring, tx, mut head| ring.pop(tx, &mut head).map(Maybe::from)).into()
    }

    /// A drain makes refused pushes borrow the head, so a batch counts as one only if it must.
    fn pop_batch(&self, wanted: usize) -> Batch {
        let as_drain = || self.ring.drains().during(|| self.try_pop_batch(wanted, true));
        self.try_pop_batch(wanted, false).or_else(as_drain).expect("a drain takes what there is")
    }

    #[inline]
    unsafe fn peek(&self, on_peek: impl OnPeek) -> Option<Parcel> {
        Option::from(self.look(move |ring, tx, head| {
            let Some(parcel) = ring.peek(tx, &head, 0)? else { return Ok(Maybe::default()) };
            ring.drains().overtake(tx)?;
            // SAFETY: the lock that holds the head pops, and has just found it.
            unsafe { on_peek.found(tx, parcel) }.map(|()| Some(parcel).into())
        }))
    }

    #[inline]
    fn len(&self) -> usize {
        self.look(|ring, tx, head| {
            let len = ring.len(tx, &head)?;
            ring.drains().overtake(tx).map(|()| len)
        })
    }

    fn patience(&self) -> Patience {
        self.lock(Side::Head).patience()
    }

    fn reset_patience(&mut self) {
        self.set_patience(Patience::DEFAULT);
    }
}
