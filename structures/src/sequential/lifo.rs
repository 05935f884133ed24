//! A stack as an array of blocks and its length.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register};

use super::boxes::Boxes;
use super::slots::{Block, StackSlots};
use crate::arena::Arena;

pub(crate) struct Lifo<R, B> {
    len: R,
    blocks: Arena<B>,
}

impl<R, B> Lifo<R, B> {
    pub(crate) const fn new(len: R) -> Self {
        Self { len, blocks: Arena::new() }
    }
}

impl<R: Register, B: Block + StackSlots> Lifo<R, B> {
    /// With the memory for `capacity` items, or `None` if that cannot be had.
    pub(crate) fn with_capacity(len: R, capacity: usize) -> Option<Self> {
        Some(Self { len, blocks: Arena::with_reserved(capacity.div_ceil(B::SLOTS))? })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: B::Item) -> Result<(), Stale> {
        let len = self.len(tx)?;
        self.len.set(tx, len.checked_add(1).expect("stack capacity overflow") as u64);
        self.block_of(len).put(tx, len % B::SLOTS, item);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        let Some(top) = self.len(tx)?.checked_sub(1) else { return Ok(None) };
        self.len.set(tx, top as u64);
        self.block_of(top).take(tx, top % B::SLOTS).map(Some)
    }

    #[inline]
    pub(crate) fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        let Some(top) = self.len(tx)?.checked_sub(1) else { return Ok(None) };
        self.block_of(top).get(tx, top % B::SLOTS).map(Some)
    }

    #[inline]
    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.len.get(tx)? as usize)
    }

    #[inline]
    fn block_of(&self, index: usize) -> &B {
        self.blocks.at(index / B::SLOTS)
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
