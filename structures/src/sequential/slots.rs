//! What the linear structures ask of the places where they keep their items.

use seniorobj::Stale;
use seniorobj::internal::RawTx;

use super::ends::End;

/// Apart from the slots' methods, which would force `Seen` to require that the items outlive `'s`.
pub(crate) trait Items {
    type Item;
    /// An item as a run sees it.
    type Seen<'s>;
}

/// A fixed number of slots. Structures grow by one such block at a time.
pub(crate) trait Block: Default {
    const SLOTS: usize;
}

/// Places for one item each, whose user knows which are full.
pub(crate) trait StackSlots: Items {
    /// Fills a slot that is empty.
    fn put<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize, item: Self::Item);
    /// Reads a slot that is full.
    fn get<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Self::Seen<'s>, Stale>;
    /// Empties a slot that is full.
    fn take<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Self::Seen<'s>, Stale>;
}

/// One use of a slot: by the item that has this position in its queue.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub(super) slot: usize,
    pub(super) position: u64,
}

/// Places that a queue's tail fills and its head empties.
pub(crate) trait QueueSlots: Items {
    /// Fills a slot that is empty. The item arrives with the last store that this plans.
    fn deliver<'s>(&'s self, tx: &mut RawTx<'s>, turn: Turn, item: Self::Item);

    /// Reads the item, if it has arrived. `tail` is asked only by slots that cannot tell.
    fn look<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        turn: Turn,
        tail: &'s impl End,
    ) -> Result<Option<Self::Seen<'s>>, Stale>;

    /// Empties a slot whose item has been read.
    fn vacate<'s>(&'s self, tx: &mut RawTx<'s>, turn: Turn) -> Result<(), Stale>;

    /// Hints that the first slots are about to be filled.
    fn warm_up(&self) {}
}
