//! Runs a tournament on priorities and items of any type.
//!
//! The invariants: every key in the tournament or in a thunk is the parcel of a `P`. Every item
//! there was packed from a `T` that is owned nowhere else, and only the caller whose pop took effect
//! unpacks it. Thunks carry plain words and priorities, box nothing, and touch only their own
//! tournament. One that panics has no effect.
//!
//! A late helper may compare copies of priorities that have left. It borrows the queue, which is
//! invariant in `P`, so whatever they borrow is still there.

use std::marker::PhantomData;
use std::mem::{self, needs_drop};
use std::panic::{RefUnwindSafe, UnwindSafe};

use seniorobj::Patience;
use seniorobj::internal::{
    Home, Missed, Parcel, Parts, RawLock, contain, finish_watched, try_watched,
};

use crate::arena::Overflow;
use crate::carriers::Maybe;
use crate::drop_all::drop_all;
use crate::parcels::Parcels;
use crate::sequential::{Beats, Pair, Tournament};

#[repr(C, align(128))]
pub(super) struct RawKeyed<P, T> {
    lock: RawLock,
    parcels: Parcels<T>,
    tournament: Tournament<P, T>,
    /// Invariant, since entries go in as well as out through `&self`, and neither `Send` nor `Sync`.
    entries: PhantomData<*mut (P, T)>,
}

// SAFETY: it owns its entries.
unsafe impl<P: Send, T: Send> Send for RawKeyed<P, T> {}
// SAFETY: items move between the threads that share it, and several compare one priority's copies.
unsafe impl<P: Send + Sync, T: Send> Sync for RawKeyed<P, T> {}

// An operation that panics has no effect.
impl<P, T> UnwindSafe for RawKeyed<P, T> {}
impl<P, T> RefUnwindSafe for RawKeyed<P, T> {}

impl<P, T> RawKeyed<P, T> {
    pub(super) const fn new() -> Self {
        const { assert!(Parcel::fits::<P>(), "a priority has at most 32 bytes") };
        Self {
            lock: RawLock::new(),
            parcels: Parcels::new(Home::here()),
            tournament: Tournament::new(),
            entries: PhantomData,
        }
    }

    /// `None` if the memory cannot be had.
    pub(super) fn with_capacity(capacity: usize) -> Option<Self> {
        let mut queue = Self::new();
        queue.tournament = Tournament::with_capacity(capacity)?;
        queue.parcels = Parcels::with_capacity(*queue.lock.home(), capacity, Overflow::Allocator)?;
        Some(queue)
    }

    pub(super) const fn set_patience(&mut self, patience: Patience) {
        self.lock.patience = patience;
    }

    /// Refuses an object from a copy of the crate with another layout.
    #[inline]
    pub(super) fn check(&self) {
        self.lock.home().check();
    }

    #[inline]
    fn parts(&self) -> Parts<'_, Tournament<P, T>> {
        self.check();
        Parts { lock: &self.lock, state: &self.tournament }
    }

    pub(super) fn patience(&self) -> Patience {
        self.check();
        self.lock.patience
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.check();
        self.tournament.len(self.lock.owner.root())
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send> RawKeyed<P, T> {
    #[inline]
    pub(super) fn push(&self, priority: P, item: T) {
        self.insert(priority, item, Self::beats);
    }

    /// Takes an item with the greatest priority, if that `is_wanted`.
    #[inline]
    pub(super) fn pop_if(&self, is_wanted: impl Fn(P) -> bool + Copy + Send) -> Option<(P, T)> {
        let is_wanted = move |key| is_wanted(Self::priority(key));
        // SAFETY: see the module.
        unsafe {
            match try_watched(self.parts(), |all, tx| all.pop_if(tx, is_wanted, Self::beats)) {
                Ok(found) => Some(self.open(found?)),
                Err(missed) => self.finish_pop(missed, is_wanted),
            }
        }
    }

    #[cold]
    fn finish_pop(
        &self,
        missed: Missed,
        is_wanted: impl Fn(Parcel) -> bool + Copy,
    ) -> Option<(P, T)> {
        // SAFETY: see the module.
        unsafe {
            let found = finish_watched(self.parts(), missed, move |all, tx| {
                all.pop_if(tx, is_wanted, Self::beats).map(Maybe::from)
            });
            Some(self.open(Option::from(found)?))
        }
    }

    pub(super) fn peek_priority(&self) -> Option<P> {
        // SAFETY: see the module.
        let key = unsafe {
            try_watched(self.parts(), |all, tx| all.peek(tx)).unwrap_or_else(|missed| {
                finish_watched(self.parts(), missed, |all, tx| all.peek(tx).map(Maybe::from)).into()
            })
        };
        key.map(Self::priority)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        let (patience, home) = (self.patience(), *self.lock.home());
        // All comparisons come before the first change.
        let ranked = self.tournament.ranked(Self::priority);
        let old_parcels = mem::replace(&mut self.parcels, Parcels::new(home));
        (self.lock, self.tournament) = (RawLock::new().at(home), Tournament::new());
        for Pair { key, item } in ranked {
            // SAFETY: the old tournament is gone, and each of its entries comes up once.
            self.insert(Self::priority(key), unsafe { old_parcels.unpack(item) }, |_, _| false);
        }
        self.set_patience(patience);
    }

    #[inline]
    fn insert(&self, priority: P, item: T, beats: impl Beats) {
        let parts = self.parts();
        let pair = Pair { key: Parcel::of(priority), item: self.parcels.pack(item) };
        let unpushed = Unpushed { parcels: &self.parcels, item: pair.item };
        // SAFETY: see the module.
        unsafe {
            if let Err(missed) = try_watched(parts, |all, tx| all.push(tx, pair, beats)) {
                finish_watched(parts, missed, move |all, tx| all.push(tx, pair, beats));
            }
        }
        mem::forget(unpushed);
    }

    /// # Safety
    ///
    /// This call took `pair` out.
    #[inline]
    unsafe fn open(&self, pair: Pair) -> (P, T) {
        // SAFETY: passed on to the caller.
        (Self::priority(pair.key), unsafe { self.parcels.unpack(pair.item) })
    }

    #[inline]
    fn beats(key: Parcel, other: Parcel) -> bool {
        Self::priority(key) > Self::priority(other)
    }

    #[inline]
    fn priority(key: Parcel) -> P {
        // SAFETY: see the module; a `P` may be copied.
        unsafe { key.open() }
    }
}

impl<P, T> Drop for RawKeyed<P, T> {
    fn drop(&mut self) {
        self.check();
        if needs_drop::<T>() {
            let entries = self.tournament.pairs();
            // SAFETY: each entry comes up once, and the tournament is not used again.
            drop_all(entries.map(|entry| unsafe { self.parcels.unpack(entry.item) }));
        }
    }
}

/// Drops the item of a push that panics.
struct Unpushed<'a, T> {
    parcels: &'a Parcels<T>,
    item: Parcel,
}

impl<T> Drop for Unpushed<'_, T> {
    fn drop(&mut self) {
        // SAFETY: the push had no effect, so the parcel is still this call's.
        contain(|| drop(unsafe { self.parcels.unpack(self.item) }));
    }
}
