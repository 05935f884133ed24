//! Slots that hold the bits of their items, a word to a cell, and own nothing.

use std::marker::PhantomData;

use seniorobj::Stale;
use seniorobj::internal::{DatedWord, Parcel, RawTx, Word, prefetch_for_write};

use super::ends::End;
use super::slots::{Block, Items, QueueSlots, StackSlots, Turn};
use crate::arena::defaults;

const CELLS_PER_BLOCK: usize = 64;

/// A tail fetches the cell this far ahead, two cache lines on. A store would otherwise wait for each
/// line in turn, and the head's own prefetching takes back lines that are fetched much earlier.
const FETCH_AHEAD: usize = 8;

pub(crate) type StackBlock<T> = Parcelled<T, Word, [Word; CELLS_PER_BLOCK]>;
pub(crate) type QueueBlock<T> = Parcelled<T, DatedWord, [DatedWord; CELLS_PER_BLOCK]>;
pub(crate) type RingSlots<T> = Parcelled<T, DatedWord, Vec<DatedWord>>;

/// Slots for the parcels of `T`s, in an array `A` of cells `C`.
pub(crate) struct Parcelled<T, C, A> {
    cells: A,
    types: PhantomData<fn(T, C) -> T>,
}

impl<T, C, A: AsRef<[C]>> Parcelled<T, C, A> {
    const WIDTH: usize = Parcel::width::<T>();

    #[inline]
    fn cells_of(&self, slot: usize) -> &[C] {
        &self.cells.as_ref()[slot * Self::WIDTH..(slot + 1) * Self::WIDTH]
    }
}

impl<T> RingSlots<T> {
    /// `None` if the memory cannot be had.
    pub(crate) fn with_slots(slots: usize) -> Option<Self> {
        Some(Self { cells: defaults(slots.checked_mul(Self::WIDTH)?)?, types: PhantomData })
    }
}

impl<T, C: Default> Default for Parcelled<T, C, [C; CELLS_PER_BLOCK]> {
    fn default() -> Self {
        Self { cells: std::array::from_fn(|_| C::default()), types: PhantomData }
    }
}

impl<T, C: Default> Block for Parcelled<T, C, [C; CELLS_PER_BLOCK]> {
    const SLOTS: usize = match CELLS_PER_BLOCK.checked_div(Self::WIDTH) {
        Some(slots) => slots,
        None => 1 << 30,
    };
}

impl<T, C, A> Items for Parcelled<T, C, A> {
    type Item = Parcel;
    type Seen<'s> = Parcel;
}

impl<T, A: AsRef<[Word]>> StackSlots for Parcelled<T, Word, A> {
    #[inline]
    fn put<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize, item: Parcel) {
        self.cells_of(slot).first().into_iter().for_each(|cell| tx.revisit(cell));
        for (cell, word) in self.cells_of(slot).iter().zip(item.0) {
            cell.set_bits(tx, word);
        }
    }

    #[inline]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Parcel, Stale> {
        let mut item = Parcel::default();
        for (word, cell) in item.0.iter_mut().zip(self.cells_of(slot)) {
            *word = cell.bits(tx)?;
        }
        Ok(item)
    }

    /// The bits can stay, which saves a store. The next push will want the slot.
    #[inline]
    fn take<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Parcel, Stale> {
        self.cells_of(slot).first().into_iter().for_each(|cell| tx.revisit(cell));
        self.get(tx, slot)
    }
}

/// Each cell is dated with its item's position. So the head learns of an item from its last cell,
/// and stays off the tail's cache line.
impl<T, A: AsRef<[DatedWord]>> QueueSlots for Parcelled<T, DatedWord, A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver<'s>(&'s self, tx: &mut RawTx<'s>, turn: Turn, item: Parcel) {
        let cells = self.cells_of(turn.slot);
        cells.last().into_iter().for_each(prefetch_for_write);
        self.cells
            .as_ref()
            .get(turn.slot * Self::WIDTH + FETCH_AHEAD)
            .into_iter()
            .for_each(prefetch_for_write);
        for (cell, word) in cells.iter().zip(item.0) {
            cell.set(tx, turn.position, word);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        turn: Turn,
        tail: &'s impl End,
    ) -> Result<Option<Parcel>, Stale> {
        let (cells, mut item) = (self.cells_of(turn.slot), Parcel::default());
        let has_arrived = match cells.last() {
            Some(cell) => cell.has(tx, turn.position)?,
            None => turn.position < tail.settled(tx)?,
        };
        if !has_arrived {
            return Ok(None);
        }
        for (word, cell) in item.0.iter_mut().zip(cells) {
            *word = cell.get(tx)?;
        }
        Ok(Some(item))
    }

    /// The bits can stay, since their date is past.
    #[inline]
    fn vacate<'s>(&'s self, _: &mut RawTx<'s>, _: Turn) -> Result<(), Stale> {
        Ok(())
    }

    fn warm_up(&self) {
        self.cells.as_ref().iter().take(FETCH_AHEAD + 1).step_by(4).for_each(prefetch_for_write);
    }
}
