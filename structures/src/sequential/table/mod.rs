//! A hash table that grows and shrinks a few buckets at a time.
//!
//! An entry stays in its link from insertion to removal, and a replacement takes the same link.
//! Only resizing moves entries, and only to a new array. So each change to a key is one store, which
//! the map's readers rely on, and no entry returns to a link, which slim links rely on.

mod array;
mod bucket;
mod entry;
mod resize;
mod size;
mod state;

pub(crate) use array::Array;
pub(crate) use bucket::{Bucket, Way};
pub(crate) use entry::{Address, Entry, Hashed};
pub(crate) use resize::Goal;
pub(crate) use size::Size;
pub(crate) use state::{Change, Spot, Table};
