//! Moves items of any type through a carrier of parcels.
//!
//! The invariant: every parcel in the carrier was packed from an item that is owned nowhere else.
//! Only the caller whose pop took effect unpacks one.

use std::marker::PhantomData;
use std::mem::needs_drop;
use std::panic::{RefUnwindSafe, UnwindSafe};

use seniorobj::Patience;
use seniorobj::internal::Home;

use crate::arena::Overflow;
use crate::carriers::{Batch, Carrier, MAX_BATCH, RingCarrier};
use crate::drop_all::drop_all;
use crate::parcels::Parcels;

#[repr(C)]
pub(super) struct Linear<T, C: Carrier> {
    /// First, for its home. Nobody writes to these cache lines, so both ends can check it.
    parcels: Parcels<T>,
    /// Only for its settings: parcels go in and out through the methods here.
    pub(super) carrier: C,
    /// Invariant, since items go in as well as out through `&self`, and neither `Send` nor `Sync`.
    items: PhantomData<*mut T>,
}

// SAFETY: it owns its items.
unsafe impl<T: Send, C: Carrier + Send> Send for Linear<T, C> {}
// SAFETY: items move between the threads that share it. Only `peek` shares one, and asks for `Sync`.
unsafe impl<T: Send, C: Carrier + Sync> Sync for Linear<T, C> {}

impl<T, C: Carrier> UnwindSafe for Linear<T, C> {}
impl<T, C: Carrier> RefUnwindSafe for Linear<T, C> {}

impl<T, C: Carrier> Linear<T, C> {
    /// `carrier` is empty.
    pub(super) const fn new(home: Home, carrier: C) -> Self {
        Self { parcels: Parcels::new(home), carrier, items: PhantomData }
    }

    /// `make` gives an empty carrier with the memory for that many parcels, if that can be had.
    /// `overflow` is for the buffers of large items.
    #[track_caller]
    pub(super) fn with_capacity(
        capacity: usize,
        overflow: Overflow,
        make: fn(Home, usize) -> Option<C>,
    ) -> Self {
        let home = Home::here();
        let made = Parcels::with_capacity(home, capacity, overflow).and_then(|parcels| {
            Some(Self { parcels, carrier: make(home, capacity)?, items: PhantomData })
        });
        made.expect("capacity is too large")
    }

    pub(super) fn home(&self) -> Home {
        *self.parts().0.home()
    }

    /// Refuses an object from a copy of the crate with another layout.
    #[inline]
    fn parts(&self) -> (&Parcels<T>, &C) {
        self.parcels.home().check();
        (&self.parcels, &self.carrier)
    }

    pub(super) fn patience(&self) -> Patience {
        self.parts().1.patience()
    }

    #[inline]
    pub(super) fn push(&self, item: T) -> Result<(), T> {
        let (parcels, carrier) = self.parts();
        let parcel = parcels.pack(item);
        // SAFETY: a parcel that was refused is still this call's.
        if carrier.push(parcel) { Ok(()) } else { Err(unsafe { parcels.unpack(parcel) }) }
    }

    #[inline]
    pub(super) fn pop(&self) -> Option<T> {
        let (parcels, carrier) = self.parts();
        // SAFETY: this call took it out.
        carrier.pop(|parcel| unsafe { parcels.unpack(parcel) })
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<T>
    where
        T: Copy + Sync,
    {
        let (parcels, carrier) = self.parts();
        // SAFETY: whoever calls the carrier borrows `self`, and so the parcels. They were shown what
        // the peek returns.
        unsafe { carrier.peek(parcels).map(|parcel| parcels.copy(parcel)) }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.parts().1.len()
    }

    /// Pushes until `items` ends or one is refused, and returns those that were drawn in vain.
    pub(super) fn push_batch(&self, items: &mut impl Iterator<Item = T>) -> Unpacker<'_, T> {
        let (parcels, carrier) = self.parts();
        loop {
            // It owns the items drawn so far, in case the iterator panics.
            let mut drawn = Unpacker::new(Batch::default(), parcels);
            items.take(MAX_BATCH).for_each(|item| drawn.batch.push(parcels.pack(item)));
            if !drawn.batch.is_empty() {
                drawn.next = carrier.push_batch(&drawn.batch);
            }
            if drawn.next < MAX_BATCH {
                return drawn;
            }
        }
    }

    pub(super) fn pop_batch(&self, max: usize, out: &mut impl Extend<T>) -> usize {
        let (parcels, carrier) = self.parts();
        let mut popped = 0;
        while popped < max {
            let wanted = MAX_BATCH.min(max - popped);
            let found = Unpacker::new(carrier.pop_batch(wanted), parcels);
            let count = found.batch.len();
            popped += count;
            out.extend(found);
            if count < wanted {
                break;
            }
        }
        popped
    }
}

impl<T> Linear<T, RingCarrier<T>> {
    #[inline]
    pub(super) fn force_push(&self, item: T) -> Option<T> {
        let (parcels, ring) = self.parts();
        // SAFETY: this call took it out.
        ring.force_push(parcels.pack(item)).map(|evicted| unsafe { parcels.unpack(evicted) })
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.parts().1.capacity()
    }
}

impl<T, C: Carrier> Drop for Linear<T, C> {
    fn drop(&mut self) {
        self.parcels.home().check();
        if needs_drop::<T>() {
            self.carrier.reset_patience();
            drop_all(std::iter::from_fn(|| self.pop()));
        }
    }
}

/// Owns the parcels of a batch from `next` on.
pub(super) struct Unpacker<'a, T> {
    batch: Batch,
    next: usize,
    parcels: &'a Parcels<T>,
    /// `Send` only if the items are.
    items: PhantomData<T>,
}

impl<'a, T> Unpacker<'a, T> {
    fn new(batch: Batch, parcels: &'a Parcels<T>) -> Self {
        Self { batch, next: 0, parcels, items: PhantomData }
    }
}

impl<T> Iterator for Unpacker<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let parcel = *self.batch.get(self.next)?;
        self.next += 1;
        // SAFETY: it owned that parcel, and has just moved past it.
        Some(unsafe { self.parcels.unpack(parcel) })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.batch.len() - self.next;
        (len, Some(len))
    }
}

impl<T> Drop for Unpacker<'_, T> {
    fn drop(&mut self) {
        drop_all(self);
    }
}
