//! Memory that is allocated without waiting and never moves, and values as plain words.

mod bytes;
mod erased;
mod lazy;
mod segments;
mod shelves;

pub(crate) use bytes::{assemble, word_of, words_in};
pub(crate) use erased::Erased;
pub use erased::contain;
pub use lazy::Lazy;
pub use segments::Segments;
pub(crate) use shelves::{Blank, Shelves};
#[cfg(not(seniorobj_loom))]
pub(crate) use shelves::{Zeroed, static_shelf};
