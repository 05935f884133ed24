//! Allocating, moving and freeing memory that frozen threads may still look at.

mod bytes;
mod epoch;
mod erased;
mod garbage;
mod lazy;
mod parcel;
mod segments;

pub(crate) use bytes::{assemble, word_of, words_in};
pub(crate) use epoch::Clock;
pub use epoch::Pin;
pub(crate) use erased::{Erased, contain};
pub use garbage::Garbage;
pub use lazy::Lazy;
pub use parcel::{Parcel, Parcels};
pub use segments::Segments;
