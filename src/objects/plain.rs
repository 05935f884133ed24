use std::fmt;
use std::marker::PhantomData;

use super::Tx;
use super::claim::Claim;
use crate::atomics::Bits;
use crate::cells::Word;
use crate::lock::Stale;
use crate::storage::{assemble, word_of};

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
    word: Word,
    claim: Claim,
    invariant: PhantomData<*mut T>,
}

// SAFETY: it holds a `T`.
unsafe impl<T: Send> Send for TxCell<T> {}
// SAFETY: threads exchange copies of the value and never share a reference to it, as in a `Mutex`.
unsafe impl<T: Send> Sync for TxCell<T> {}

fn to_bits<T: Copy>(value: T) -> Bits {
    const { assert!(size_of::<T>() <= 8, "a TxCell holds at most eight bytes") };
    if size_of::<T>() == 0 { Bits::ZERO } else { word_of(&value, 0) }
}

impl<T: Copy> TxCell<T> {
    /// A cell that holds `value`.
    ///
    /// ```
    /// assert_eq!(seniorobj::TxCell::new('a').into_inner(), 'a');
    /// ```
    pub fn new(value: T) -> Self {
        Self { word: Word::of_bits(to_bits(value)), claim: Claim::new(), invariant: PhantomData }
    }

    /// Takes the value out.
    ///
    /// ```
    /// let flag = seniorobj::SeniorObj::new(seniorobj::TxCell::new(false));
    /// flag.apply(|flag, tx| tx.store(flag, true));
    /// assert!(flag.into_inner().into_inner());
    /// ```
    pub fn into_inner(mut self) -> T {
        let bits = self.word.bits_exclusive();
        // SAFETY: the word only ever holds the bits of a `T`.
        unsafe { assemble(|_| bits).assume_init() }
    }

    #[inline]
    fn load<'s>(&'s self, tx: &mut Tx<'s>) -> Result<T, Stale> {
        self.claim.assert_for(tx);
        let bits = self.word.bits(tx.raw())?;
        // SAFETY: the word only ever holds the bits of a `T`.
        Ok(unsafe { assemble(|_| bits).assume_init() })
    }

    #[inline]
    fn store<'s>(&'s self, tx: &mut Tx<'s>, value: T) -> Result<(), Stale> {
        self.claim.assert_for(tx);
        self.word.set_bits(tx.raw(), to_bits(value));
        tx.raw().validate()
    }
}

impl<'s> Tx<'s> {
    /// Reads `cell`.
    ///
    /// ```
    /// let answer = seniorobj::SeniorObj::new(seniorobj::TxCell::new(42));
    /// assert_eq!(answer.apply(|answer, tx| tx.load(answer)), 42);
    /// ```
    #[inline]
    pub fn load<T: Copy>(&mut self, cell: &'s TxCell<T>) -> Result<T, Stale> {
        cell.load(self)
    }

    /// Writes `value` to `cell`.
    ///
    /// ```
    /// let answer = seniorobj::SeniorObj::new(seniorobj::TxCell::new(0));
    /// answer.apply(|answer, tx| tx.store(answer, 42));
    /// assert_eq!(answer.into_inner().into_inner(), 42);
    /// ```
    #[inline]
    pub fn store<T: Copy>(&mut self, cell: &'s TxCell<T>, value: T) -> Result<(), Stale> {
        cell.store(self, value)
    }

    /// Replaces the value in `cell` with `change` of it, and returns the new value.
    ///
    /// ```
    /// let counter = seniorobj::SeniorObj::new(seniorobj::TxCell::new(0));
    /// assert_eq!(counter.apply(|counter, tx| tx.update(counter, |n| n + 1)), 1);
    /// ```
    #[inline]
    pub fn update<T: Copy>(
        &mut self,
        cell: &'s TxCell<T>,
        change: impl FnOnce(T) -> T,
    ) -> Result<T, Stale> {
        let value = change(self.load(cell)?);
        self.store(cell, value)?;
        Ok(value)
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
