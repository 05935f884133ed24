//! Runs the heap's operations on boxed items.
//!
//! The invariant: an item is read only under a pin that began before the item was retired. Every
//! thunk here touches only its own heap and captures at most the address of an offered item.

use std::ptr::NonNull;

use seniorobj::internal::{Held, Pin, Root, Scope, garbage, parts};
use seniorobj::{Patience, SeniorObj};

use crate::sequential::Heap;

pub(super) struct RawHeap<T>(SeniorObj<Heap<Root, T>>);

impl<T> RawHeap<T> {
    pub(super) const fn new() -> Self {
        Self(SeniorObj::new(Heap::new(Root)))
    }

    pub(super) const fn set_patience(&mut self, patience: Patience) {
        seniorobj::internal::set_patience(&mut self.0, patience);
    }

    pub(super) fn patience(&self) -> Patience {
        self.0.patience()
    }

    pub(super) fn reclaim(&self) {
        self.0.reclaim();
    }

    /// The length changes with the commit, which is where each operation takes effect.
    pub(super) fn len(&self) -> usize {
        parts(&self.0).lock.owner.root() as usize
    }

    pub(super) fn into_vec(self) -> Vec<T> {
        self.0.into_inner().dismantle()
    }
}

impl<T: Ord + Send + Sync + 'static> RawHeap<T> {
    pub(super) fn push(&self, item: T) {
        let pin = Pin::new();
        let scope = Scope::new(garbage(&self.0), &pin);
        let offer = scope.offer(item);
        let item = offer.address();
        // SAFETY: see the module. The offer is released only if the push took effect.
        unsafe {
            scope.run(parts(&self.0), move |heap, tx| {
                let item = Held::adopt(tx, item);
                let place = heap.place_for(tx, item.get())?;
                heap.insert(tx, place, item)
            });
        }
        offer.release();
    }

    /// Late helpers may still be comparing the item, so it is only lent.
    pub(super) fn pop<'p>(&'p self, pin: &'p Pin) -> Option<&'p T> {
        let scope = Scope::new(garbage(&self.0), pin);
        // SAFETY: see the module.
        unsafe {
            let item = scope.run(parts(&self.0), |heap, tx| {
                Ok(heap.pop(tx)?.map(|item| NonNull::from(item.retire(tx))))
            });
            item.map(|item| item.as_ref())
        }
    }

    pub(super) fn peek<'p>(&'p self, pin: &'p Pin) -> Option<&'p T> {
        let scope = Scope::new(garbage(&self.0), pin);
        // SAFETY: see the module.
        unsafe {
            let item = scope.run(parts(&self.0), |heap, tx| Ok(heap.peek(tx)?.map(NonNull::from)));
            item.map(|item| item.as_ref())
        }
    }
}
