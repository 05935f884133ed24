//! A bounded queue as a circular buffer.
//!
//! Pushes run on the tail's lock. Whatever takes a [`Holder`] runs on the lock that has the head,
//! which is the head's own unless it has been [lent](super::loan).

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Word};

use super::ends::{Drains, End, Limit};
use super::laps::Laps;
use super::loan::{Holder, Loan, Side};
use super::slots::QueueSlots;

/// Less room than this is not worth a store to remember.
const NOTABLE_ROOM: usize = 16;

pub(crate) struct Ring<E, S> {
    head: Head<E>,
    tail: Tail<E>,
    slots: S,
    laps: Laps,
}

struct Head<E> {
    /// The position of the oldest item.
    position: E,
    drains: Drains,
}

struct Tail<E> {
    /// The position of the next item.
    position: E,
    limit: Limit,
    borrowed_head: Word,
}

impl<E, S> Ring<E, S> {
    pub(crate) fn new(head: E, tail: E, slots: S, capacity: u32) -> Self {
        Self {
            head: Head { position: head, drains: Drains::new() },
            tail: Tail { position: tail, limit: Limit::new(), borrowed_head: Word::new(0) },
            slots,
            laps: Laps::new(capacity),
        }
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.laps.capacity()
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

    /// Whether a head whose word was `word` is better sought at the tail.
    pub(crate) fn is_likely_lent(word: u64) -> bool {
        Loan::<E>::is_likely(word)
    }

    #[inline]
    fn loan(&self) -> Loan<'_, E> {
        Loan(&self.head.position, &self.tail.borrowed_head)
    }
}

impl<E: End, S: QueueSlots> Ring<E, S> {
    /// Whether there was room. `None` if only a run that holds the head can tell.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        item: S::Item,
    ) -> Result<Option<bool>, Stale> {
        let has_room = self.has_room(tx)?;
        if has_room == Some(true) {
            self.append(tx, item)?;
        }
        Ok(has_room)
    }

    /// The oldest item, if that had to make room. `None` if that may take the head, which is not lent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn force_push<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        item: S::Item,
    ) -> Result<Option<Option<S::Seen<'s>>>, Stale> {
        let mut evicted = None;
        if self.has_room(tx)? != Some(true) {
            let Some(mut head) = self.hold_head(tx, Side::Tail)? else { return Ok(None) };
            // It may have moved on before it was lent.
            if self.tail.position.get(tx)? == self.laps.lap_after(head.position()) {
                evicted = self.pop(tx, &mut head)?;
            }
        }
        self.append(tx, item)?;
        Ok(Some(evicted))
    }

    /// How many items had room. `None` if only a run that holds the head can tell.
    pub(crate) fn push_all<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        items: impl ExactSizeIterator<Item = S::Item> + DoubleEndedIterator,
    ) -> Result<Option<usize>, Stale> {
        let tail = self.tail.position.get(tx)?;
        let Some(room) = self.room(tx, items.len())? else { return Ok(None) };
        let count = room.min(items.len());
        // The first item arrives last, so the head finds all of them or none.
        for (place, item) in items.take(count).enumerate().rev() {
            self.slots.deliver(tx, self.laps.turn(self.laps.after(tail, place)), item);
        }
        self.tail.position.set(tx, self.laps.after(tail, count));
        Ok(Some(count))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn append<'s>(&'s self, tx: &mut RawTx<'s>, item: S::Item) -> Result<(), Stale> {
        let tail = self.tail.position.get(tx)?;
        self.slots.deliver(tx, self.laps.turn(tail), item);
        self.tail.position.set(tx, self.laps.next(tail));
        Ok(())
    }

    /// Looks at the head only when the room that was last seen has been used up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_room<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<bool>, Stale> {
        let tail = self.tail.position.get(tx)?;
        if self.tail.limit.allows(tail) {
            return Ok(Some(true));
        }
        let Some(room) = self.room(tx, 1)? else { return Ok(None) };
        if room >= NOTABLE_ROOM {
            self.tail.limit.raise(tx, self.laps.after(tail, room));
        }
        Ok(Some(room > 0))
    }

    /// The room at one moment. `None` if it is less than `wanted`, and that may be out of date when
    /// the run takes effect.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn room<'s>(&'s self, tx: &mut RawTx<'s>, wanted: usize) -> Result<Option<usize>, Stale> {
        let is_undrained = self.head.drains.is_empty();
        let (head, is_held) = self.loan().glimpse(tx)?;
        let room = self.capacity() - self.laps.distance(head, self.tail.position.get(tx)?);
        // A refusal takes effect at that very moment, but part of a batch only when it arrives.
        Ok((room >= wanted || is_held || (room == 0 && is_undrained)).then_some(room))
    }

    /// The head, if it is with the lock on `side`.
    #[inline]
    pub(crate) fn hold_head<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        side: Side,
    ) -> Result<Option<Holder>, Stale> {
        self.loan().hold(tx, side)
    }

    /// Hands the head to the other lock.
    pub(crate) fn pass_head<'s>(&'s self, tx: &mut RawTx<'s>, head: Holder) {
        self.loan().pass(tx, head);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pop<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        head: &mut Holder,
    ) -> Result<Option<S::Seen<'s>>, Stale> {
        let turn = self.laps.turn(head.position());
        let Some(item) = self.slots.look(tx, turn, &self.tail.position)? else { return Ok(None) };
        self.slots.vacate(tx, turn)?;
        self.loan().move_to(tx, head, self.laps.next(turn.position));
        Ok(Some(item))
    }

    /// The item that has `older` ones before it, once all of those have been found.
    #[inline]
    pub(crate) fn peek<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        head: &Holder,
        older: usize,
    ) -> Result<Option<S::Seen<'s>>, Stale> {
        let turn = self.laps.turn(self.laps.after(head.position(), older));
        self.slots.look(tx, turn, &self.tail.position)
    }

    /// Removes `count` items that have been found, and that own nothing.
    pub(crate) fn skip<'s>(&'s self, tx: &mut RawTx<'s>, head: &mut Holder, count: usize) {
        self.loan().move_to(tx, head, self.laps.after(head.position(), count));
    }

    #[inline]
    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>, head: &Holder) -> Result<usize, Stale> {
        Ok(self.laps.distance(head.position(), self.tail.position.settled(tx)?))
    }
}
