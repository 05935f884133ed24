//! Runs a tournament on priorities and items of any type.
//!
//! The invariants: every key in the tournament or in a thunk is the parcel of a `P`. Every item
//! there was packed from a `T` that is owned nowhere else, and only the caller whose pop took effect
//! unpacks it. Thunks carry plain words, box nothing, and touch only their own tournament.
//!
//! A late helper may compare copies of priorities that have left. It borrows the queue, which is
//! invariant in `P`, so whatever they borrow is still there.

use std::marker::PhantomData;
use std::mem::{self, needs_drop};
use std::panic::{RefUnwindSafe, UnwindSafe};

use seniorobj::internal::{Area, Garbage, Home, Parcel, Parts, RawLock, RawTx, Scope, contain};
use seniorobj::{Patience, Stale};

use crate::carriers::Maybe;
use crate::drop_all::drop_all;
use crate::parcels::Parcels;
use crate::sequential::{Beats, Pair, Tournament};

#[repr(C, align(128))]
pub(super) struct RawKeyed<P, T> {
    lock: RawLock,
    /// Names the queue in the search for cycles. Only the payloads of surplus panics go there.
    garbage: Garbage,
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
            garbage: Garbage::new(&[]),
            parcels: Parcels::new(Home::here()),
            tournament: Tournament::new(),
            entries: PhantomData,
        }
    }

    /// `None` if the memory cannot be had.
    pub(super) fn with_capacity(capacity: usize) -> Option<Self> {
        let mut queue = Self::new();
        queue.tournament = Tournament::with_capacity(capacity)?;
        queue.parcels = Parcels::with_capacity(*queue.lock.home(), capacity)?;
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
        self.check();
        self.insert(Parcel::of(priority), item, Self::beats);
    }

    /// Pops unless the greatest priority is below `floor`.
    #[inline]
    pub(super) fn pop_at_least(&self, floor: P) -> Option<(P, T)> {
        let floor = Parcel::of(floor);
        self.pop_if(move |key| !Self::beats(floor, key))
    }

    #[inline]
    pub(super) fn pop(&self) -> Option<(P, T)> {
        self.pop_if(|_| true)
    }

    #[inline]
    pub(super) fn peek_priority(&self) -> Option<P> {
        let key = self.run(|tournament, tx| tournament.peek(tx).map(Maybe::from));
        Option::from(key).map(Self::priority)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        let (patience, home) = (self.patience(), *self.lock.home());
        // All comparisons come before the first change.
        let ranked = self.tournament.ranked(Self::priority);
        let old_parcels = mem::replace(&mut self.parcels, Parcels::new(home));
        (self.lock, self.tournament) = (RawLock::new().at(home), Tournament::new());
        for Pair { key, item } in ranked {
            // SAFETY: the old tournament is gone, and each of its entries comes up once.
            self.insert(key, unsafe { old_parcels.unpack(item) }, |_, _| false);
        }
        self.set_patience(patience);
    }

    #[inline]
    fn insert(&self, key: Parcel, item: T, beats: impl Beats) {
        let unpushed = Unpushed { parcels: &self.parcels, item: self.parcels.pack(item) };
        let entry = Pair { key, item: unpushed.item };
        self.run(move |tournament, tx| tournament.push(tx, entry, beats));
        mem::forget(unpushed);
    }

    #[inline]
    fn pop_if(&self, is_wanted: impl Fn(Parcel) -> bool + Copy) -> Option<(P, T)> {
        let found = self.run(move |tournament, tx| {
            tournament.pop_if(tx, is_wanted, Self::beats).map(Maybe::from)
        });
        let Pair { key, item } = Option::from(found)?;
        // SAFETY: this call took it out.
        Some((Self::priority(key), unsafe { self.parcels.unpack(item) }))
    }

    /// A panic means that `thunk` had no effect.
    #[inline]
    fn run<R: Copy>(
        &self,
        thunk: impl Copy + for<'s> Fn(&'s Tournament<P, T>, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> R {
        self.check();
        let parts = Parts { lock: &self.lock, state: &self.tournament };
        // SAFETY: see the module.
        unsafe { Scope::new(&self.garbage).run(parts, Area::WHOLE, thunk) }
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
