//! Slots that hold the bits of their items, a word to a cell, and own nothing.

use std::marker::PhantomData;

use seniorobj::Stale;
use seniorobj::internal::{Bits, DatedWord, Parcel, RawTx, Word};

use super::arena::defaults;
use super::ends::End;
use super::slots::{Block, Items, QueueSlots, Slots, StackSlots, Turn};

const CELLS_PER_BLOCK: usize = 64;

pub(crate) type StackBlock<T> = Parcelled<T, Word, [Word; CELLS_PER_BLOCK]>;
pub(crate) type QueueBlock<T> = Parcelled<T, DatedWord, [DatedWord; CELLS_PER_BLOCK]>;
pub(crate) type RingSlots<T> = Parcelled<T, DatedWord, Vec<DatedWord>>;

/// Slots for the parcels of `T`s, in an array `A` of cells `C`.
pub(crate) struct Parcelled<T, C, A> {
    cells: A,
    types: PhantomData<fn(T, C) -> T>,
}

pub(crate) trait Cell: Default + 'static {
    fn read<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Bits, Stale>;
}

impl Cell for Word {
    #[inline]
    fn read<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Bits, Stale> {
        self.bits(tx)
    }
}

impl Cell for DatedWord {
    #[inline]
    fn read<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Bits, Stale> {
        self.get(tx)
    }
}

impl<T, C, A: AsRef<[C]>> Parcelled<T, C, A> {
    const WIDTH: usize = Parcel::width::<T>();

    #[inline]
    fn cells_of(&self, slot: usize) -> &[C] {
        &self.cells.as_ref()[slot * Self::WIDTH..][..Self::WIDTH]
    }
}

impl<T> RingSlots<T> {
    /// `None` if the memory cannot be had.
    pub(crate) fn with_slots(slots: usize) -> Option<Self> {
        Some(Self { cells: defaults(slots.checked_mul(Self::WIDTH)?)?, types: PhantomData })
    }
}

impl<T, C: Cell> Default for Parcelled<T, C, [C; CELLS_PER_BLOCK]> {
    fn default() -> Self {
        Self { cells: std::array::from_fn(|_| C::default()), types: PhantomData }
    }
}

impl<T, C: Cell> Block for Parcelled<T, C, [C; CELLS_PER_BLOCK]> {
    const SLOTS: usize = match CELLS_PER_BLOCK.checked_div(Self::WIDTH) {
        Some(slots) => slots,
        None => 1 << 30,
    };
}

impl<T, C, A> Items for Parcelled<T, C, A> {
    type Item = Parcel;
    type Seen<'s> = Parcel;
}

impl<T, C: Cell, A: AsRef<[C]>> Slots for Parcelled<T, C, A> {
    #[inline]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Parcel, Stale> {
        let mut item = Parcel::default();
        for (word, cell) in item.0.iter_mut().zip(self.cells_of(slot)) {
            *word = cell.read(tx)?;
        }
        Ok(item)
    }

    /// The bits can stay, which saves a store.
    #[inline]
    fn take<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Parcel, Stale> {
        self.get(tx, slot)
    }
}

impl<T, A: AsRef<[Word]>> StackSlots for Parcelled<T, Word, A> {
    #[inline]
    fn put<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize, item: Parcel) {
        for (cell, word) in self.cells_of(slot).iter().zip(item.0) {
            cell.set_bits(tx, word);
        }
    }
}

/// Each cell is dated with its item's position. So the head learns of an item from its last cell,
/// and stays off the tail's cache line.
impl<T, A: AsRef<[DatedWord]>> QueueSlots for Parcelled<T, DatedWord, A> {
    #[inline]
    fn deliver<'s>(&'s self, tx: &mut RawTx<'s>, turn: Turn, item: Parcel) {
        for (cell, word) in self.cells_of(turn.slot).iter().zip(item.0) {
            cell.set(tx, turn.position, word);
        }
    }

    #[inline]
    fn has_arrived<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        turn: Turn,
        tail: &'s impl End,
    ) -> Result<bool, Stale> {
        match self.cells_of(turn.slot).last() {
            Some(cell) => cell.has(tx, turn.position),
            None => Ok(turn.position < tail.settled(tx)?),
        }
    }
}
