use seniorobj::Stale;
use seniorobj::internal::{Held, Link, RawTx};

use super::ends::End;
use super::slots::{Block, Items, QueueSlots, StackSlots, Turn};

const SLOTS: usize = 16;
const FULL: &str = "the slot is full";

/// A block of slots that own their items in boxes, which any run may read.
pub(crate) struct Boxes<T>([Link<T>; SLOTS]);

impl<T> Boxes<T> {
    /// The items, in the order of their slots.
    pub(super) fn into_items(self) -> impl Iterator<Item = T> {
        self.0.into_iter().filter_map(|mut slot| slot.take_exclusive())
    }
}

impl<T> Default for Boxes<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<T> Block for Boxes<T> {
    const SLOTS: usize = SLOTS;
}

impl<T: 'static> Items for Boxes<T> {
    type Item = T;
    type Seen<'s> = &'s T;
}

impl<T: Send + Sync + 'static> StackSlots for Boxes<T> {
    fn put<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize, item: T) {
        let item = Held::new(tx, item);
        self.0[slot].put(tx, item);
    }

    fn get<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<&'s T, Stale> {
        Ok(self.0[slot].load(tx)?.expect(FULL).get())
    }

    fn take<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<&'s T, Stale> {
        Ok(self.0[slot].take(tx)?.expect(FULL).retire(tx))
    }
}

impl<T: Send + Sync + 'static> QueueSlots for Boxes<T> {
    fn deliver<'s>(&'s self, tx: &mut RawTx<'s>, turn: Turn, item: T) {
        self.put(tx, turn.slot, item);
    }

    fn look<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        turn: Turn,
        _: &'s impl End,
    ) -> Result<Option<&'s T>, Stale> {
        Ok(self.0[turn.slot].load(tx)?.map(|item| item.get()))
    }

    fn vacate<'s>(&'s self, tx: &mut RawTx<'s>, turn: Turn) -> Result<(), Stale> {
        self.take(tx, turn.slot).map(drop)
    }
}
