//! Moves items of any type through a sequence of plain words.
//!
//! The invariant: every parcel in the sequence was packed from an item that is owned nowhere
//! else. Runs copy parcels freely, but only the caller whose pop took effect unpacks one.
//!
//! Every thunk here captures plain data only, touches only its own sequence and runs no user
//! code, which is what `run_plain` asks.

use std::marker::PhantomData;
use std::mem::needs_drop;
use std::panic::{RefUnwindSafe, UnwindSafe};

use seniorobj::internal::{Parcel, Parcels, RawTx, parts, run_plain};
use seniorobj::{Patience, SeniorObj, Stale};

use super::batch::{Batch, MAX_BATCH};
use crate::sequential::{Flat, Items, Parcelled, Ring, Sequence};

/// A sequence of parcels.
pub(super) trait Carrier:
    Sequence<Slots: for<'s> Items<Item = Parcel, Seen<'s> = Parcel>>
{
}

impl<Q: Sequence<Slots: for<'s> Items<Item = Parcel, Seen<'s> = Parcel>>> Carrier for Q {}

#[repr(C)]
pub(super) struct Linear<T, Q: Carrier> {
    object: SeniorObj<Q>,
    parcels: Parcels<T>,
    /// Invariant, since items go in as well as out through `&self`, and neither `Send` nor `Sync`.
    items: PhantomData<*mut T>,
}

// SAFETY: it owns its items.
unsafe impl<T: Send, Q: Carrier + Send> Send for Linear<T, Q> {}
// SAFETY: items move between the threads that share it. Only `peek` shares one, and asks for `Sync`.
unsafe impl<T: Send, Q: Carrier + Sync> Sync for Linear<T, Q> {}

impl<T, Q: Carrier> UnwindSafe for Linear<T, Q> {}
impl<T, Q: Carrier> RefUnwindSafe for Linear<T, Q> {}

impl<T, Q: Carrier> Linear<T, Q> {
    /// `sequence` is empty.
    pub(super) const fn new(sequence: Q) -> Self {
        Self { object: SeniorObj::new(sequence), parcels: Parcels::new(), items: PhantomData }
    }

    pub(super) const fn set_patience(&mut self, patience: Patience) {
        seniorobj::internal::set_patience(&mut self.object, patience);
    }

    pub(super) fn patience(&self) -> Patience {
        self.object.patience()
    }

    #[inline]
    pub(super) fn sequence(&self) -> &Q {
        parts(&self.object).state
    }

    #[inline]
    fn run<R: Copy>(
        &self,
        thunk: impl Copy + for<'s> Fn(&'s Q, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> R {
        // SAFETY: see the module; this is private to it.
        unsafe { run_plain(parts(&self.object), thunk) }
    }

    /// Runs a thunk that may find a parcel. A `None` travels as zeros, so that no byte is unset.
    #[inline]
    fn find(
        &self,
        thunk: impl Copy + for<'s> Fn(&'s Q, &mut RawTx<'s>) -> Result<Option<Parcel>, Stale>,
    ) -> Option<Parcel> {
        let (count, parcel): (u64, Parcel) = self.run(
            #[cfg_attr(not(debug_assertions), inline(always))]
            move |sequence, tx| {
                Ok(thunk(sequence, tx)?.map_or((0, Parcel::default()), |found| (1, found)))
            },
        );
        (count != 0).then_some(parcel)
    }

    #[inline]
    pub(super) fn push(&self, item: T) -> Result<(), T> {
        let parcel = Parcels::pack(item);
        let pushed = self.run(
            #[cfg_attr(not(debug_assertions), inline(always))]
            move |sequence, tx| sequence.push(tx, parcel),
        );
        // SAFETY: a parcel that was refused is still this call's.
        if pushed { Ok(()) } else { Err(unsafe { self.parcels.unpack(parcel) }) }
    }

    #[inline]
    pub(super) fn pop(&self) -> Option<T> {
        let parcel = self.find(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |sequence, tx| sequence.pop(tx),
        )?;
        // SAFETY: this call took it out.
        Some(unsafe { self.parcels.unpack(parcel) })
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<T>
    where
        T: Copy + Sync,
    {
        // SAFETY: the thunk returns a parcel that is in the sequence.
        unsafe { self.parcels.peek(|| self.find(|sequence, tx| sequence.peek(tx))) }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.run(|sequence, tx| sequence.len(tx))
    }

    /// Pushes until `items` ends or one is refused, and returns those that were drawn in vain.
    pub(super) fn push_batch(&self, items: &mut impl Iterator<Item = T>) -> Unpacker<'_, T> {
        loop {
            // It owns the items drawn so far, in case the iterator panics.
            let mut drawn = Unpacker::new(Batch::new(), &self.parcels);
            items.take(MAX_BATCH).for_each(|item| drawn.batch.push(Parcels::pack(item)));
            let batch = drawn.batch;
            if batch.len() > 0 {
                drawn.next = self.run(move |sequence, tx| {
                    tx.rare_case()?;
                    let mut pushed = 0;
                    while pushed < batch.len() && sequence.push(tx, batch.get(pushed))? {
                        pushed += 1;
                    }
                    Ok(pushed)
                });
            }
            if drawn.next < MAX_BATCH {
                return drawn;
            }
        }
    }

    pub(super) fn pop_batch(&self, max: usize, out: &mut impl Extend<T>) -> usize {
        let mut popped = 0;
        while popped < max {
            let wanted = MAX_BATCH.min(max - popped);
            let batch = self.run(move |sequence, tx| {
                tx.rare_case()?;
                let mut batch = Batch::new();
                while batch.len() < wanted
                    && let Some(parcel) = sequence.pop(tx)?
                {
                    batch.push(parcel);
                }
                Ok(batch)
            });
            popped += batch.len();
            out.extend(Unpacker::new(batch, &self.parcels));
            if batch.len() < wanted {
                break;
            }
        }
        popped
    }
}

impl<T> Linear<T, Ring<Parcelled<T, Flat>>> {
    #[inline]
    pub(super) fn force_push(&self, item: T) -> Option<T> {
        let parcel = Parcels::pack(item);
        let evicted = self.find(
            #[cfg_attr(not(debug_assertions), inline(always))]
            move |ring, tx| ring.force_push(tx, parcel),
        )?;
        // SAFETY: this call took it out.
        Some(unsafe { self.parcels.unpack(evicted) })
    }
}

impl<T, Q: Carrier> Drop for Linear<T, Q> {
    fn drop(&mut self) {
        if needs_drop::<T>() || size_of::<T>() > size_of::<Parcel>() {
            self.set_patience(Patience::DEFAULT);
            drop_all(std::iter::from_fn(|| self.pop()));
        }
    }
}

/// Drops every item, going on after one panic as a `Vec` does.
fn drop_all(items: impl Iterator) {
    struct Rest<I: Iterator>(std::iter::Fuse<I>);

    impl<I: Iterator> Drop for Rest<I> {
        fn drop(&mut self) {
            self.0.by_ref().for_each(drop);
        }
    }

    Rest(items.fuse()).0.by_ref().for_each(drop);
}

/// Owns the parcels of a batch from `next` on.
pub(super) struct Unpacker<'a, T> {
    batch: Batch<T>,
    next: usize,
    parcels: &'a Parcels<T>,
    /// `Send` only if the items are.
    items: PhantomData<T>,
}

impl<'a, T> Unpacker<'a, T> {
    fn new(batch: Batch<T>, parcels: &'a Parcels<T>) -> Self {
        Self { batch, next: 0, parcels, items: PhantomData }
    }
}

impl<T> Iterator for Unpacker<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        (self.next < self.batch.len()).then(|| {
            self.next += 1;
            // SAFETY: it owned that parcel, and has just moved past it.
            unsafe { self.parcels.unpack(self.batch.get(self.next - 1)) }
        })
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
