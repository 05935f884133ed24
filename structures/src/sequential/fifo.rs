//! A queue as a circle of linked blocks, which grows by a block whenever it would overflow.
//!
//! Each end counts the items that have passed it, and follows the links from block to block. The
//! circle holds one block less than it has, so the tail never enters the head's block from behind.
//! Only the tail writes links, and only that of its own block, which the head follows after it has
//! taken the block's last item.

use seniorobj::Stale;
use seniorobj::internal::RawTx;

use super::arena::Arena;
use super::boxes::Boxes;
use super::ends::{Drains, End, Seldom};
use super::slots::{Block, QueueSlots, Turn};

pub(crate) struct Fifo<E, B> {
    head: Head<E>,
    tail: Tail<E>,
    blocks: Arena<Linked<B>>,
}

struct Head<E> {
    /// The position of the oldest item.
    position: E,
    block: Seldom,
    drains: Drains,
}

struct Tail<E> {
    /// The position of the next item.
    position: E,
    block: Seldom,
    /// Positions below this are known to have room.
    limit: Seldom,
    /// The highest block in the circle.
    last: Seldom,
}

#[derive(Default)]
struct Linked<B> {
    slots: B,
    next: Seldom,
}

impl<E, B> Fifo<E, B> {
    /// Starts as block 0 linked to itself, which need not be allocated yet.
    pub(crate) const fn new(head: E, tail: E) -> Self {
        let (block, limit, last) = (Seldom::new(), Seldom::new(), Seldom::new());
        Self {
            head: Head { position: head, block: Seldom::new(), drains: Drains::new() },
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
    pub(crate) fn with_capacity(head: E, tail: E, capacity: usize) -> Option<Self> {
        let blocks = if capacity == 0 { 0 } else { capacity.div_ceil(B::SLOTS) + 1 };
        Some(Self { blocks: Arena::with_reserved(blocks)?, ..Self::new(head, tail) })
    }

    /// Allocates the last of the blocks that `len` items need. Any thread may, at any time.
    pub(crate) fn prepare_for(&self, len: usize) {
        self.blocks.at(0);
        self.blocks.at(len.div_ceil(B::SLOTS));
    }

    #[inline]
    pub(crate) fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: B::Item) -> Result<(), Stale> {
        let (slots, turn) = self.claim(tx)?;
        slots.deliver(tx, turn, item);
        Ok(())
    }

    /// The first item arrives last, so the head finds all of them or none.
    pub(crate) fn push_all<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        mut items: impl Iterator<Item = B::Item>,
    ) -> Result<(), Stale> {
        let Some(first) = items.next() else { return Ok(()) };
        let (slots, turn) = self.claim(tx)?;
        self.push_all(tx, items)?;
        slots.deliver(tx, turn, first);
        Ok(())
    }

    #[inline]
    pub(crate) fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        let Some((block, turn)) = self.front(tx)? else { return Ok(None) };
        Self::advance(tx, &self.head.position, &self.head.block, block, turn)?;
        block.slots.take(tx, turn.slot).map(Some)
    }

    #[inline]
    pub(crate) fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<B::Seen<'s>>, Stale> {
        self.front(tx)?.map(|(block, turn)| block.slots.get(tx, turn.slot)).transpose()
    }

    #[inline]
    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok((self.tail.position.settled(tx)? - self.head.position.get(tx)?) as usize)
    }

    /// Where the oldest item is, if there is one.
    #[inline]
    fn front<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<(&'s Linked<B>, Turn)>, Stale> {
        let turn = Self::turn(self.head.position.get(tx)?);
        let Some(block) = self.blocks.get(self.head.block.get(tx)? as usize) else {
            return Ok(None);
        };
        Ok(block.slots.has_arrived(tx, turn, &self.tail.position)?.then_some((block, turn)))
    }

    /// Moves the tail past one slot, and returns that.
    #[inline]
    fn claim<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<(&'s B, Turn), Stale> {
        let turn = Self::turn(self.tail.position.get(tx)?);
        let block = self.blocks.at(self.tail.block.get(tx)? as usize);
        if turn.position == self.tail.limit.get(tx)? {
            self.make_room(tx, block, turn.position)?;
        }
        Self::advance(tx, &self.tail.position, &self.tail.block, block, turn)?;
        Ok((&block.slots, turn))
    }

    /// Raises the limit, by what the head has taken or else by a new block after the tail's.
    #[inline]
    fn make_room<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        tail_block: &'s Linked<B>,
        tail: u64,
    ) -> Result<(), Stale> {
        let last = self.tail.last.get(tx)?;
        let limit = self.head.position.committed(tx)? + last * Self::SLOTS;
        if tail < limit {
            return self.tail.limit.set(tx, limit);
        }
        let (new, next) = (last + 1, tail_block.next.get(tx)?);
        self.tail.last.set(tx, new)?;
        self.blocks.at(new as usize).next.set(tx, next)?;
        tail_block.next.set(tx, new)?;
        self.tail.limit.set(tx, limit + Self::SLOTS)
    }

    /// Moves an end, which is its `position` and its `block`, past `turn` in `current`.
    #[inline]
    fn advance<'s>(
        tx: &mut RawTx<'s>,
        position: &'s E,
        block: &'s Seldom,
        current: &'s Linked<B>,
        turn: Turn,
    ) -> Result<(), Stale> {
        if turn.slot == B::SLOTS - 1 {
            let next = current.next.get(tx)?;
            block.set(tx, next)?;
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
        let (mut next, mut items) = (self.head.block.get_exclusive(), Vec::new());
        while let Some(mut block) = self.blocks.take(next as usize) {
            next = block.next.get_exclusive();
            items.extend(block.slots.into_items());
        }
        items
    }
}
