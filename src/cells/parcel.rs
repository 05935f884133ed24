//! Small items of any type as plain words, so that thunks can carry them without owning them.

use std::mem::ManuallyDrop;

use crate::atomics::Bits;
use crate::storage::{assemble, word_of, words_in};

/// The bits of an item that fits, or a number that stands for one that does not. The words beyond
/// its [`width`](Self::width) are zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parcel(pub [Bits; Self::WORDS]);

impl Parcel {
    /// The most words that one has.
    pub const WORDS: usize = 4;

    /// Whether it can hold a `T`.
    pub const fn fits<T>() -> bool {
        words_in::<T>() <= Self::WORDS
    }

    /// How many words the parcel of a `T` uses.
    pub const fn width<T>() -> usize {
        if Self::fits::<T>() { words_in::<T>() } else { 1 }
    }

    /// Takes an item that fits apart. It leaks unless the parcel is opened.
    #[inline]
    pub fn of<T>(item: T) -> Self {
        assert!(Self::fits::<T>());
        let item = ManuallyDrop::new(item);
        let word = |index| if index < words_in::<T>() { word_of(&item, index) } else { Bits::ZERO };
        Self([word(0), word(1), word(2), word(3)])
    }

    /// Puts the item together again.
    ///
    /// # Safety
    ///
    /// This came from [`Parcel::of`] on a `T`. Unless `T` is `Copy`, no other copy is opened.
    #[inline]
    pub unsafe fn open<T>(self) -> T {
        // SAFETY: the words are those of one `T`.
        unsafe { assemble(|index| self.0[index]).assume_init() }
    }

    /// Holds a number.
    #[inline]
    pub fn of_number(number: u64) -> Self {
        Self([Bits::of_number(number), Bits::ZERO, Bits::ZERO, Bits::ZERO])
    }

    /// The number.
    #[inline]
    pub fn number(self) -> u64 {
        self.0[0].number()
    }
}
