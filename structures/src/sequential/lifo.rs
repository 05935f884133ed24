//! A stack as an array and its length.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register, Word};

use super::{Boxes, Sequence, Slots};

pub(crate) struct Lifo<R, S> {
    len: R,
    slots: S,
}

impl<R, S> Lifo<R, S> {
    pub(crate) const fn new(len: R, slots: S) -> Self {
        Self { len, slots }
    }
}

impl<T> Lifo<Word, Boxes<T>> {
    /// Takes out every item, newest first. The stack must not be used afterwards.
    pub(crate) fn dismantle(&mut self) -> Vec<T> {
        let slots = (0..self.len.get_exclusive() as usize).rev();
        slots.filter_map(|slot| self.slots.take_exclusive(slot)).collect()
    }
}

impl<R: Register, S: Slots> Sequence for Lifo<R, S> {
    type Slots = S;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: S::Item) -> Result<bool, Stale> {
        let len = self.len(tx)?;
        self.slots.put(tx, len, item);
        self.len.set(tx, len.checked_add(1).expect("stack capacity overflow") as u64);
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<S::Seen<'s>>, Stale> {
        let Some(top) = self.len(tx)?.checked_sub(1) else { return Ok(None) };
        self.len.set(tx, top as u64);
        self.slots.take(tx, top).map(Some)
    }

    #[inline]
    fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<S::Seen<'s>>, Stale> {
        self.len(tx)?.checked_sub(1).map(|top| self.slots.get(tx, top)).transpose()
    }

    #[inline]
    fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.len.get(tx)? as usize)
    }
}
