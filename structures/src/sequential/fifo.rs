//! A queue as a linked list of blocks, all cut from one array and recycled through a free list.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register, Segments, Word};

use super::{Boxes, Sequence, Slots, pair, unpair};

/// Slots per block.
const BLOCK: usize = 64;

/// Slots are numbered in 32 bits.
const MAX_BLOCKS: u64 = (1 << u32::BITS) / BLOCK as u64;

pub(crate) struct Fifo<R, S> {
    /// The oldest item's slot and the next item's, which are equal when there is none.
    ends: R,
    slots: S,
    /// By block: the next in the queue, or the rest of the free list.
    links: Segments<Word>,
    /// The first free block plus one, or zero.
    free: Word,
    /// The highest block ever used.
    last: Word,
    /// How many links lead from the head's block to the tail's.
    span: Word,
}

impl<R: Register, S> Fifo<R, S> {
    pub(crate) const fn new(ends: R, slots: S) -> Self {
        let (free, last, span) = (Word::new(0), Word::new(0), Word::new(0));
        Self { ends, slots, links: Segments::new(), free, last, span }
    }

    /// Links a block after `tail_block`, and returns its first slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_block<'s>(&'s self, tx: &mut RawTx<'s>, tail_block: usize) -> Result<usize, Stale> {
        tx.rare_case()?;
        let block = match self.free.get(tx)?.checked_sub(1) {
            Some(block) => {
                let rest = self.links.at(block as usize).get(tx)?;
                self.free.set(tx, rest);
                block
            }
            None => {
                let block = self.last.get(tx)? + 1;
                assert!(block < MAX_BLOCKS, "queue capacity overflow");
                self.last.set(tx, block);
                block
            }
        };
        let span = self.span.get(tx)?;
        self.span.set(tx, span + 1);
        self.links.at(tail_block).set(tx, block);
        Ok(block as usize * BLOCK)
    }

    /// Frees `head_block`, and returns the first slot of the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop_block<'s>(&'s self, tx: &mut RawTx<'s>, head_block: usize) -> Result<usize, Stale> {
        tx.rare_case()?;
        let link = self.links.at(head_block);
        let (next, free, span) = (link.get(tx)?, self.free.get(tx)?, self.span.get(tx)?);
        link.set(tx, free);
        self.free.set(tx, head_block as u64 + 1);
        self.span.set(tx, span - 1);
        Ok(next as usize * BLOCK)
    }
}

impl<T> Fifo<Word, Boxes<T>> {
    /// Takes out every item, oldest first. The queue must not be used afterwards.
    pub(crate) fn dismantle(&mut self) -> Vec<T> {
        let ((mut head, tail), mut items) = (pair(self.ends.get_exclusive()), Vec::new());
        while head != tail {
            items.extend(self.slots.take_exclusive(head));
            head = match head % BLOCK == BLOCK - 1 {
                true => self.links.at_exclusive(head / BLOCK).get_exclusive() as usize * BLOCK,
                false => head + 1,
            };
        }
        items
    }
}

impl<R: Register, S: Slots> Sequence for Fifo<R, S> {
    type Slots = S;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: S::Item) -> Result<bool, Stale> {
        let (head, tail) = pair(self.ends.get(tx)?);
        self.slots.put(tx, tail, item);
        let ends_block = tail % BLOCK == BLOCK - 1;
        let tail = if ends_block { self.add_block(tx, tail / BLOCK)? } else { tail + 1 };
        self.ends.set(tx, unpair(head, tail));
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<S::Seen<'s>>, Stale> {
        let (head, tail) = pair(self.ends.get(tx)?);
        if head == tail {
            return Ok(None);
        }
        let item = self.slots.take(tx, head)?;
        let ends_block = head % BLOCK == BLOCK - 1;
        let head = if ends_block { self.drop_block(tx, head / BLOCK)? } else { head + 1 };
        // An emptied queue starts its block again, so a short queue touches little memory.
        let start = head - head % BLOCK;
        self.ends.set(tx, if head == tail { unpair(start, start) } else { unpair(head, tail) });
        Ok(Some(item))
    }

    #[inline]
    fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<S::Seen<'s>>, Stale> {
        let (head, tail) = pair(self.ends.get(tx)?);
        (head != tail).then(|| self.slots.get(tx, head)).transpose()
    }

    #[inline]
    fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        let (head, tail) = pair(self.ends.get(tx)?);
        Ok(self.span.get(tx)? as usize * BLOCK + tail % BLOCK - head % BLOCK)
    }
}
