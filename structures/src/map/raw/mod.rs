//! The sharded table under [`HashMap`](super::HashMap).
//!
//! The invariant: an entry is read only by a run on its shard, a search there, or a guard, and only
//! while the map is borrowed. All shards retire to the map's one garbage, so whoever reads or drops
//! a key or a value is in a call on the map, or holds a [`Kept`] of it. That is why they may borrow.

mod capacity;
mod change;
mod cursor;
mod kept;
mod read;
mod shards;
mod write;

pub(super) use change::Changed;
pub use change::Operation;
pub(super) use cursor::Cursor;
pub(super) use kept::Kept;
pub(super) use shards::RawMap;
