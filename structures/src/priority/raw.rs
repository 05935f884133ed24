//! Runs the heap's operations on boxed items.
//!
//! The invariant: an item is read only by a run or through a guard, while the queue is borrowed.
//! Every thunk here touches only its own heap and carries at most the address of an offered item.

use std::panic::{RefUnwindSafe, UnwindSafe};

use seniorobj::Patience;
use seniorobj::internal::{
    Area, Depot, Dispose, Guard, Held, Parts, RawLock, Root, Scope, dispose,
};

use crate::sequential::Heap;

#[repr(C, align(128))]
pub(super) struct RawHeap<T> {
    lock: RawLock,
    depot: Depot<T, T>,
    heap: Heap<Root, T>,
}

// An operation that panics has no effect.
impl<T> UnwindSafe for RawHeap<T> {}
impl<T> RefUnwindSafe for RawHeap<T> {}

impl<T> RawHeap<T> {
    const OWN_TYPES: &'static [Dispose] = &[dispose::<T>];

    pub(super) const fn new() -> Self {
        Self { lock: RawLock::new(), depot: Depot::new(Self::OWN_TYPES), heap: Heap::new(Root) }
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

    /// The length changes with the commit, which is where each operation takes effect.
    pub(super) fn len(&self) -> usize {
        self.lock.home().check();
        self.lock.owner.root() as usize
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.reclaim();
        self.heap.shrink_to(self.len());
    }

    pub(super) fn into_vec(mut self) -> Vec<T> {
        self.lock.home().check();
        self.heap.dismantle()
    }

    #[inline]
    fn enter(&self) -> (Scope<'_>, Parts<'_, Heap<Root, T>>) {
        self.lock.home().check();
        (Scope::new(self.depot.garbage()), Parts { lock: &self.lock, state: &self.heap })
    }
}

impl<T: Ord + Send + Sync + 'static> RawHeap<T> {
    pub(super) fn push(&self, item: T) {
        let (scope, parts) = self.enter();
        // SAFETY: see the module. The offer is released only if the push took effect.
        unsafe {
            let offer = self.depot.offer(&scope, Area::WHOLE, || item);
            let item = offer.address();
            scope.run(parts, Area::WHOLE, move |heap, tx| {
                let item = Held::adopt(tx, item);
                let place = heap.place_for(tx, item.get())?;
                heap.insert(tx, place, item)
            });
            offer.release();
        }
    }

    /// Late helpers may still be comparing the item, so it is only lent.
    pub(super) fn pop<R>(&self, read: impl FnOnce(&T) -> R) -> Option<R> {
        let (scope, parts) = self.enter();
        // SAFETY: see the module.
        unsafe {
            let item = scope
                .run(parts, Area::WHOLE, |heap, tx| Ok(heap.pop(tx)?.map(Held::into_address)))?;
            let guard = self.depot.retire(&scope, item);
            drop(scope);
            Some(read(guard.get()))
        }
    }

    pub(super) fn peek<R>(&self, read: impl FnOnce(&T) -> R) -> Option<R> {
        let (scope, parts) = self.enter();
        // SAFETY: see the module.
        unsafe {
            let top = scope.run(parts, Area::WHOLE, |heap, tx| {
                heap.peek(tx)?.map(|top| top.keep_for_caller(tx)).transpose()
            });
            scope.end_reading();
            Some(read(Guard::counted(top?).get()))
        }
    }
}
