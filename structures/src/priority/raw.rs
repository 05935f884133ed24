//! Runs a tournament whose keys are the addresses of boxed items.
//!
//! The invariants: each entry owns its box, and an item is read only by a run or through a guard,
//! while the queue is borrowed. A run sees only keys that were entries when it began, and the item
//! on offer, so its reservation keeps them. Every thunk here touches only its own tournament.

use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr::NonNull;

use seniorobj::Patience;
use seniorobj::internal::{
    Area, Boxed, Depot, Dispose, Guard, Link, Parcel, Parts, RawLock, Scope, Seen, dispose,
};

use crate::drop_all::drop_all;
use crate::sequential::{Pair, Tournament};

type Address<T> = NonNull<Boxed<T>>;

#[repr(C, align(128))]
pub(super) struct RawHeap<T> {
    lock: RawLock,
    depot: Depot<T, T>,
    tournament: Tournament<Address<T>, ()>,
    /// It owns and shares its items as links do.
    items: PhantomData<Link<T>>,
}

// An operation that panics has no effect.
impl<T> UnwindSafe for RawHeap<T> {}
impl<T> RefUnwindSafe for RawHeap<T> {}

impl<T> RawHeap<T> {
    const OWN_TYPES: &'static [Dispose] = &[dispose::<T>];

    pub(super) const fn new() -> Self {
        Self {
            lock: RawLock::new(),
            depot: Depot::new(Self::OWN_TYPES),
            tournament: Tournament::new(),
            items: PhantomData,
        }
    }

    pub(super) const fn set_patience(&mut self, patience: Patience) {
        self.lock.patience = patience;
    }

    pub(super) fn patience(&self) -> Patience {
        self.lock.home().check();
        self.lock.patience
    }

    pub(super) fn reclaim(&self) {
        // Each destructor may pop another item.
        self.depot.reclaim(self.len());
    }

    pub(super) fn len(&self) -> usize {
        self.lock.home().check();
        self.tournament.len(self.lock.owner.root())
    }

    pub(super) fn shrink_to_fit(&mut self)
    where
        T: Ord,
    {
        self.reclaim();
        // SAFETY: the entries own their boxes.
        let ranked = self.tournament.ranked(|key| unsafe { Self::item(key) });
        let (patience, home) = (self.patience(), *self.lock.home());
        (self.lock, self.tournament) = (RawLock::new().at(home), Tournament::new());
        for pair in ranked {
            let (scope, parts) = self.enter();
            // SAFETY: see the module. No other thread is calling.
            unsafe {
                scope.run(parts, Area::WHOLE, move |all, tx| all.push(tx, pair, |_, _| false))
            };
        }
        self.set_patience(patience);
    }

    pub(super) fn into_vec(mut self) -> Vec<T> {
        // SAFETY: the tournament is replaced at once.
        let items = Vec::from_iter(unsafe { self.take_items() });
        self.tournament = Tournament::new();
        items
    }

    /// # Safety
    ///
    /// The tournament is not used afterwards.
    unsafe fn take_items(&mut self) -> impl Iterator<Item = T> {
        self.lock.home().check();
        // SAFETY: each entry comes up once, and `&mut self` ends every borrow of its box.
        self.tournament.pairs().map(|pair| unsafe { Boxed::take(pair.key.open::<Address<T>>()) })
    }

    /// # Safety
    ///
    /// `key` is one of this queue's, whose box lives for `'a`.
    #[inline]
    unsafe fn item<'a>(key: Parcel) -> &'a T {
        // SAFETY: passed on to the caller.
        unsafe { Boxed::value(key.open::<Address<T>>()) }
    }

    #[inline]
    fn enter(&self) -> (Scope<'_>, Parts<'_, Tournament<Address<T>, ()>>) {
        self.lock.home().check();
        (Scope::new(self.depot.garbage()), Parts { lock: &self.lock, state: &self.tournament })
    }
}

impl<T: Ord + Send + Sync + 'static> RawHeap<T> {
    pub(super) fn push(&self, item: T) {
        let (scope, parts) = self.enter();
        // SAFETY: see the module. The offer is released only if the push took effect.
        unsafe {
            let offer = self.depot.offer(&scope, Area::WHOLE, || item);
            let address = offer.address();
            scope.run(parts, Area::WHOLE, move |all, tx| {
                all.push(tx, Pair { key: Parcel::of(address), ..Pair::default() }, Self::beats)
            });
            offer.release();
        }
    }

    /// Late helpers may still be comparing the item, so it is only lent.
    pub(super) fn pop<R>(&self, read: impl FnOnce(&T) -> R) -> Option<R> {
        let (scope, parts) = self.enter();
        // SAFETY: see the module.
        unsafe {
            let item = scope.run(parts, Area::WHOLE, |all, tx| {
                Ok(all.pop_if(tx, |_| true, Self::beats)?.map(|pair| pair.key.open::<Address<T>>()))
            })?;
            let guard = self.depot.retire(&scope, item);
            drop(scope);
            Some(read(guard.get()))
        }
    }

    pub(super) fn peek<R>(&self, read: impl FnOnce(&T) -> R) -> Option<R> {
        let (scope, parts) = self.enter();
        // SAFETY: see the module.
        unsafe {
            let top = scope.run(parts, Area::WHOLE, |all, tx| {
                all.peek(tx)?.map(|top| Seen::<T>::at(top.open()).keep_for_caller(tx)).transpose()
            });
            scope.end_reading();
            Some(read(Guard::counted(top?).get()))
        }
    }

    #[inline]
    fn beats(key: Parcel, other: Parcel) -> bool {
        // SAFETY: only runs call this; see the module.
        unsafe { Self::item(key) > Self::item(other) }
    }
}

impl<T> Drop for RawHeap<T> {
    fn drop(&mut self) {
        // SAFETY: this is its last use.
        drop_all(unsafe { self.take_items() });
    }
}
