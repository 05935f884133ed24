//! A bounded queue as a circular buffer.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register, Root};

use super::{Sequence, Slots, pair, unpair};

pub(crate) struct Ring<S> {
    /// The oldest item's slot, and the number of items.
    extent: Root,
    slots: S,
    capacity: usize,
}

impl<S> Ring<S> {
    pub(crate) fn new(slots: S, capacity: u32) -> Self {
        Self { extent: Root, slots, capacity: capacity as usize }
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    /// The slot that lies `distance` after `slot`.
    #[inline]
    fn after(&self, slot: usize, distance: usize) -> usize {
        let to_end = self.capacity - slot;
        if distance < to_end { slot + distance } else { distance - to_end }
    }
}

impl<S: Slots> Ring<S> {
    /// Pushes `item`, and returns the oldest item if that had to make room.
    #[inline]
    pub(crate) fn force_push<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        item: S::Item,
    ) -> Result<Option<S::Seen<'s>>, Stale> {
        let evicted = if self.len(tx)? == self.capacity { self.pop(tx)? } else { None };
        self.push(tx, item)?;
        Ok(evicted)
    }
}

impl<S: Slots> Sequence for Ring<S> {
    type Slots = S;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: S::Item) -> Result<bool, Stale> {
        let (head, len) = pair(self.extent.get(tx)?);
        if len == self.capacity {
            return Ok(false);
        }
        self.slots.put(tx, self.after(head, len), item);
        self.extent.set(tx, unpair(head, len + 1));
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<S::Seen<'s>>, Stale> {
        let (head, len) = pair(self.extent.get(tx)?);
        if len == 0 {
            return Ok(None);
        }
        self.extent.set(tx, unpair(self.after(head, 1), len - 1));
        self.slots.take(tx, head).map(Some)
    }

    #[inline]
    fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<S::Seen<'s>>, Stale> {
        let (head, len) = pair(self.extent.get(tx)?);
        (len != 0).then(|| self.slots.get(tx, head)).transpose()
    }

    #[inline]
    fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(pair(self.extent.get(tx)?).1)
    }
}
