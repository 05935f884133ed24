//! The algorithms, as sequential code. The engine runs them one call at a time.
#![forbid(unsafe_code)]

mod boxes;
mod ends;
mod fifo;
mod heap;
mod laps;
mod lifo;
mod loan;
mod parcelled;
mod ring;
mod slots;
mod table;
mod tournament;

pub(crate) use boxes::Boxes;
pub(crate) use ends::{End, Presence};
pub(crate) use fifo::Fifo;
pub(crate) use heap::Heap;
pub(crate) use lifo::Lifo;
pub(crate) use loan::{Holder, Side};
pub(crate) use parcelled::{QueueBlock, RingSlots, StackBlock};
pub(crate) use ring::Ring;
pub(crate) use table::{
    Address, Array, Bucket, Change, Entry, Goal, Hashed, Size, Spot, Table, Way,
};
pub(crate) use tournament::{Beats, Pair, Tournament};
