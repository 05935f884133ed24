//! The algorithms, as sequential code. The engine runs them one call at a time.
#![forbid(unsafe_code)]

mod fifo;
mod heap;
mod lifo;
mod ring;
mod slots;
mod table;

pub(crate) use fifo::Fifo;
pub(crate) use heap::Heap;
pub(crate) use lifo::Lifo;
pub(crate) use ring::Ring;
use seniorobj::Stale;
use seniorobj::internal::RawTx;
pub(crate) use slots::{Boxes, Flat, Items, Parcelled, Slots};
pub(crate) use table::{Entry, Hashed, Inserted, Key, Shape, Spot, Table};

/// What the queue, the ring and the stack have in common.
pub(crate) trait Sequence {
    type Slots: Slots;

    /// False if there is no room.
    fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: Item<Self>) -> Result<bool, Stale>;
    fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Seen<'s, Self>>, Stale>;
    fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Seen<'s, Self>>, Stale>;
    fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale>;
}

type Item<Q> = <<Q as Sequence>::Slots as Items>::Item;
type Seen<'s, Q> = <<Q as Sequence>::Slots as Items>::Seen<'s>;

/// Two 32-bit numbers in one register.
#[inline]
fn pair(register: u64) -> (usize, usize) {
    (register as u32 as usize, (register >> u32::BITS) as usize)
}

#[inline]
fn unpair(low: usize, high: usize) -> u64 {
    low as u64 | (high as u64) << u32::BITS
}
