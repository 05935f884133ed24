//! A queue as a circle of linked blocks, which grows by a block whenever it would overflow.
//!
//! Each end counts the items that have passed it, and follows the links from block to block. The
//! circle holds one block less than it has, so the tail never enters the head's block from behind.
//! Only the tail writes links, and only that of its own block, which the head follows after it has
//! taken the block's last item.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register, Word};

use super::boxes::Boxes;
use super::ends::{Drains, End, Limit};
use super::slots::{Block, QueueSlots, Turn};
use crate::arena::{Arena, Bookmark, Overflow};

pub(crate) struct Fifo<E, B> {
    head: Head<E, B>,
    tail: Tail<E, B>,
    blocks: Arena<Linked<B>>,
}

struct Head<E, B> {
    /// The position of the oldest item.
    position: E,
    block: Bookmark<Linked<B>>,
    drains: Drains,
}

struct Tail<E, B> {
    /// The position of the next item.
    position: E,
    block: Bookmark<Linked<B>>,
    limit: Limit,
    /// The highest block in the circle.
    last: Word,
}

#[derive(Default)]
struct Linked<B> {
    slots: B,
    next: Word,
}

impl<E, B> Fifo<E, B> {
    /// Starts as block 0 linked to itself, which need not be allocated yet.
    pub(crate) const fn new(head: E, tail: E) -> Self {
        let (block, limit, last) = (Bookmark::new(), Limit::new(), Word::new(0));
        Self {
            head: Head { position: head, block: Bookmark::new(), drains: Drains::new() },
            tail: Tail { position: tail, block, limit, last },
            blocks: Arena::new(),
        }
    }

    #[inline]
    pub(crate) const fn ends(&self) -> (&E, &E) {
        (&self.head.position, &self.tail.position)
    }

    pub(crate) const fn ends_mut(&mut self) -> (&mut E, &mut E) {
        (&mut self.head.position, &mut self.tail.position)
    }

    #[inline]
    pub(crate) fn drains(&self) -> &Drains {
        &self.head.drains
    }
}

impl<E: End, B: Block + QueueSlots> Fifo<E, B> {
    const SLOTS: u64 = B::SLOTS as u64;

    /// With the memory for `capacity` items, or `None` if that cannot be had.
    pub(crate) fn with_capacity(
        head: E,
        tail: E,
        capacity: usize,
        overflow: Overflow,
    ) -> Option<Self> {
        let blocks = if capacity == 0 { 0 } else { capacity.div_ceil(B::SLOTS) + 1 };
        Some(Self { blocks: Arena::with_overflow(blocks, overflow)?, ..Self::new(head, tail) })
    }

    /// Allocates the last of the blocks that `len` items need. Any thread may, at any time.
    pub(crate) fn prepare_for(&self, len: usize) {
        self.blocks.at(0);
        self.blocks.at(len.div_ceil(B::SLOTS));
    }

    pub(crate) fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: B::Item) -> Result<(), Stale> {
        self.push_all(tx, std::iter::once(item))
    }

    /// False if the circle would have to grow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_within_capacity<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        item: B::Item,
    ) -> Result<bool, Stale> {
        let Some((slots, turn)) = self.claim(tx)? else { return Ok(false) };
        slots.deliver(tx, turn, item);
        Ok(true)
    }

    /// The first item arrives last, so the head finds all of them or none.
    pub(crate) fn push_all<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        mut items: impl Iterator<Item = B::Item>,
    ) -> Result<(), Stale> {
        let Some(first) = items.next() else { return Ok(()) };
        let (slots, turn) = match self.claim(tx)? {
            Some(claimed) => claimed,
            None => {
                self.grow(tx)?;
                self.claim(tx)?.expect("a new block has room")
            }
        };
        self.push_all(tx, items)?;
        slots.deliver(tx, turn, first);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        let Some((block, turn)) = self.front(tx)? else { return Ok(None) };
        let Some(item) = block.slots.look(tx, turn, &self.tail.position)? else { return Ok(None) };
        self.advance(tx, &self.head.position, &self.head.block, block, turn)?;
        block.slots.vacate(tx, turn)?;
        Ok(Some(item))
    }

    #[inline]
    pub(crate) fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        let Some((block, turn)) = self.front(tx)? else { return Ok(None) };
        block.slots.look(tx, turn, &self.tail.position)
    }

    #[inline]
    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok((self.tail.position.settled(tx)? - self.head.position.get(tx)?) as usize)
    }

    /// Where the oldest item would be, unless nothing has ever been pushed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn front<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<(&'s Linked<B>, Turn)>, Stale> {
        let turn = Self::turn(self.head.position.get(tx)?);
        Ok(self.head.block.get(tx, &self.blocks)?.map(|block| (block, turn)))
    }

    /// Moves the tail past one slot and returns that, if there is room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn claim<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<(&'s B, Turn)>, Stale> {
        let turn = Self::turn(self.tail.position.get(tx)?);
        let Some(block) = self.tail.block.get(tx, &self.blocks)? else { return Ok(None) };
        if !self.tail.limit.allows(turn.position) {
            let limit = self.head.position.committed(tx)? + self.tail.last.get(tx)? * Self::SLOTS;
            if turn.position == limit {
                return Ok(None);
            }
            self.tail.limit.raise(tx, limit);
        }
        if turn.slot == B::SLOTS - B::SLOTS / 8 {
            self.warm_up_after(block);
        }
        self.advance(tx, &self.tail.position, &self.tail.block, block, turn)?;
        Ok(Some((&block.slots, turn)))
    }

    /// Links a new block after the tail's.
    fn grow<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<(), Stale> {
        let block = self.tail.block.get(tx, &self.blocks)?.unwrap_or_else(|| self.blocks.at(0));
        let (new, next) = (self.tail.last.get(tx)? + 1, block.next.get(tx)?);
        self.blocks.at(new as usize).next.set(tx, next);
        block.next.set(tx, new);
        self.tail.last.set(tx, new);
        Ok(())
    }

    #[cold]
    fn warm_up_after(&self, block: &Linked<B>) {
        self.blocks.get(block.next.applied() as usize).inspect(|next| next.slots.warm_up());
    }

    /// Moves an end, which is its `position` and its `block`, past `turn` in `current`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        position: &'s E,
        block: &'s Bookmark<Linked<B>>,
        current: &'s Linked<B>,
        turn: Turn,
    ) -> Result<(), Stale> {
        if turn.slot == B::SLOTS - 1 {
            let next = current.next.get(tx)?;
            block.move_to(tx, &self.blocks, next as usize);
        }
        position.set(tx, turn.position + 1);
        Ok(())
    }

    #[inline]
    fn turn(position: u64) -> Turn {
        Turn { slot: (position % Self::SLOTS) as usize, position }
    }
}

impl<E, T> Fifo<E, Boxes<T>> {
    /// Takes out every item, oldest first. The queue must not be used afterwards.
    pub(crate) fn dismantle(&mut self) -> Vec<T> {
        let (mut next, mut items) = (self.head.block.index_exclusive(&self.blocks), Vec::new());
        while let Some(mut block) = self.blocks.take(next) {
            next = block.next.get_exclusive() as usize;
            items.extend(block.slots.into_items());
        }
        items
    }
}
