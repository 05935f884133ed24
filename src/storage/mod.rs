//! Memory that is allocated without waiting and never moves, and values as plain words.

mod bytes;
mod contain;
mod lazy;
mod pages;
mod segments;
mod shelves;

pub(crate) use bytes::{assemble, word_of, words_in};
pub(crate) use contain::without_second_panic;
pub use contain::{Contained, contain};
pub use lazy::Lazy;
pub use segments::Segments;
pub(crate) use shelves::Blank;
pub use shelves::Shelves;
#[cfg(not(seniorobj_loom))]
pub(crate) use shelves::{Zeroed, static_shelf};
