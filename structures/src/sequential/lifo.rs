//! A stack as an array of blocks and its length.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register};

use super::boxes::Boxes;
use super::slots::{Block, StackSlots};
use crate::arena::{Arena, Bookmark};

pub(crate) struct Lifo<R, B> {
    len: R,
    /// The block of the newest item, or the first. Finding it from the length would take longer.
    top: Bookmark<B>,
    blocks: Arena<B>,
}

impl<R, B> Lifo<R, B> {
    pub(crate) const fn new(len: R) -> Self {
        Self { len, top: Bookmark::new(), blocks: Arena::new() }
    }
}

impl<R: Register, B: Block + StackSlots> Lifo<R, B> {
    /// With the memory for `capacity` items, or `None` if that cannot be had.
    pub(crate) fn with_capacity(len: R, capacity: usize) -> Option<Self> {
        Some(Self { blocks: Arena::with_reserved(capacity.div_ceil(B::SLOTS))?, ..Self::new(len) })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: B::Item) -> Result<(), Stale> {
        let len = self.len(tx)?;
        self.len.set(tx, len.checked_add(1).expect("stack capacity overflow") as u64);
        let block = match self.top.marked(tx)? {
            Some(block) if !Self::begins_a_later_block(len) => block,
            _ => tx.rarely(|tx| self.top.move_to(tx, &self.blocks, len / B::SLOTS))?,
        };
        block.put(tx, len % B::SLOTS, item);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        let Some(top) = self.len(tx)?.checked_sub(1) else { return Ok(None) };
        self.len.set(tx, top as u64);
        let item = self.top_block(tx)?.take(tx, top % B::SLOTS)?;
        if Self::begins_a_later_block(top) {
            tx.rarely(|tx| self.top.move_to(tx, &self.blocks, top / B::SLOTS - 1))?;
        }
        Ok(Some(item))
    }

    #[inline]
    pub(crate) fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        let Some(top) = self.len(tx)?.checked_sub(1) else { return Ok(None) };
        self.top_block(tx)?.get(tx, top % B::SLOTS).map(Some)
    }

    #[inline]
    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.len.get(tx)? as usize)
    }

    #[inline]
    fn top_block<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<&'s B, Stale> {
        Ok(self.top.marked(tx)?.expect("an item has been pushed"))
    }

    #[inline]
    fn begins_a_later_block(index: usize) -> bool {
        index.is_multiple_of(B::SLOTS) && index > 0
    }
}

impl<R, T> Lifo<R, Boxes<T>> {
    /// Takes out every item, newest first. The stack must not be used afterwards.
    pub(crate) fn dismantle(&mut self) -> Vec<T> {
        let blocks = (0..).map_while(|block| self.blocks.take(block));
        let mut items: Vec<_> = blocks.flat_map(|block| block.into_items()).collect();
        items.reverse();
        items
    }
}
