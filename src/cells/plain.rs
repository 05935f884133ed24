use std::fmt;
use std::marker::PhantomData;

use super::{Claimed, Register, Word};
use crate::memory::{assemble, word_of};
use crate::{Stale, Tx};

/// A cell for a `Copy` value of up to eight bytes. It never allocates.
///
/// Read and write it with [`Tx::load`], [`Tx::store`] and [`Tx::update`]. A larger value does not
/// compile; use several cells or a [`TxBox`](crate::TxBox).
///
/// ```
/// use seniorobj::{SeniorObj, TxCell};
///
/// let position = SeniorObj::new(TxCell::new((0_i32, 0_i32)));
/// let moved = position.apply(|cell, tx| tx.update(cell, |(x, y)| (x + 1, y - 1)));
/// assert_eq!(moved, (1, -1));
/// ```
pub struct TxCell<T> {
    word: Claimed<Word>,
    invariant: PhantomData<*mut T>,
}

// SAFETY: it holds a `T`.
unsafe impl<T: Send> Send for TxCell<T> {}
// SAFETY: threads exchange copies of the value and never share a reference to it, as in a `Mutex`.
unsafe impl<T: Send> Sync for TxCell<T> {}

fn to_bits<T: Copy>(value: T) -> u64 {
    const { assert!(size_of::<T>() <= 8, "a TxCell holds at most eight bytes") };
    if size_of::<T>() == 0 { 0 } else { word_of(&value, 0) }
}

impl<T: Copy> TxCell<T> {
    /// A cell that holds `value`.
    ///
    /// ```
    /// assert_eq!(seniorobj::TxCell::new('a').into_inner(), 'a');
    /// ```
    pub fn new(value: T) -> Self {
        Self { word: Claimed::new(Word::new(to_bits(value))), invariant: PhantomData }
    }

    /// Takes the value out.
    ///
    /// ```
    /// let flag = seniorobj::SeniorObj::new(seniorobj::TxCell::new(false));
    /// flag.apply(|flag, tx| tx.store(flag, true));
    /// assert!(flag.into_inner().into_inner());
    /// ```
    pub fn into_inner(mut self) -> T {
        let bits = self.word.get_exclusive().get_exclusive();
        // SAFETY: the word only ever holds the bits of a `T`.
        unsafe { assemble(|_| bits).assume_init() }
    }

    #[inline]
    pub(crate) fn load<'s>(&'s self, tx: &mut Tx<'s>) -> Result<T, Stale> {
        // SAFETY: only this cell is used.
        let (word, tx) = unsafe { self.word.enter(tx) };
        let bits = word.get(tx)?;
        // SAFETY: the word only ever holds the bits of a `T`.
        Ok(unsafe { assemble(|_| bits).assume_init() })
    }

    #[inline]
    pub(crate) fn store<'s>(&'s self, tx: &mut Tx<'s>, value: T) -> Result<(), Stale> {
        // SAFETY: only this cell is used.
        let (word, tx) = unsafe { self.word.enter(tx) };
        word.set(tx, to_bits(value));
        tx.validate()
    }
}

impl<T: Copy + Default> Default for TxCell<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Copy> From<T> for TxCell<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T> fmt::Debug for TxCell<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TxCell").finish_non_exhaustive()
    }
}
