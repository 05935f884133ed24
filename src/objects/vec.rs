use std::fmt;

use super::boxed::{exchange, retire};
use super::{Claimed, Tx};
use crate::atomics::const_fn;
use crate::cells::{Held, Link, Register, Word};
use crate::lock::{RawTx, Stale};
use crate::storage::Segments;

/// A growable array of values on the heap.
///
/// Every operation takes constant time: growing adds a segment and copies nothing. Values that
/// leave it are dropped as a [`TxBox`](crate::TxBox)'s are. Elements may be cells themselves.
///
/// ```
/// use seniorobj::{SeniorObj, TxCell, TxVec};
///
/// let accounts = SeniorObj::new(TxVec::new());
/// let opened = accounts.apply(|accounts, tx| {
///     accounts.push(tx, TxCell::new(100_i64))?;
///     Ok(accounts.len(tx)? - 1)
/// });
/// let balance = accounts.apply(move |accounts, tx| match accounts.get(tx, opened)? {
///     Some(account) => tx.update(account, |balance| balance + 5).map(Some),
///     None => Ok(None),
/// });
/// assert_eq!(balance, Some(105));
/// ```
pub struct TxVec<T>(Claimed<Array<T>>);

/// The links below `len` are full, and all others empty.
struct Array<T> {
    len: Word,
    links: Segments<Link<T>>,
}

impl<T> Array<T> {
    #[track_caller]
    fn link<'s>(&'s self, tx: &mut RawTx<'s>, index: usize) -> Result<&'s Link<T>, Stale> {
        let len = self.len.get(tx)? as usize;
        assert!(index < len, "index out of bounds: the len is {len} but the index is {index}");
        Ok(self.links.at(index))
    }
}

impl<T: Send + Sync + 'static> TxVec<T> {
    const_fn! {
        /// An empty array. It allocates nothing.
        ///
        /// ```
        /// assert!(seniorobj::TxVec::<u8>::new().into_vec().is_empty());
        /// ```
        pub fn new() -> Self {
            Self(Claimed::new(Array { len: Word::new(0), links: Segments::new() }))
        }
    }

    fn enter<'s, 't>(&'s self, tx: &'t mut Tx<'s>) -> (&'s Array<T>, &'t mut RawTx<'s>) {
        // SAFETY: every method uses the run on this array only.
        unsafe { self.0.enter_unopened(tx) }
    }

    /// The number of elements.
    ///
    /// ```
    /// let digits = seniorobj::SeniorObj::new(seniorobj::TxVec::from_iter(0..10));
    /// assert_eq!(digits.apply(|digits, tx| digits.len(tx)), 10);
    /// ```
    pub fn len<'s>(&'s self, tx: &mut Tx<'s>) -> Result<usize, Stale> {
        let (array, tx) = self.enter(tx);
        Ok(array.len.get(tx)? as usize)
    }

    /// Whether there are no elements.
    ///
    /// ```
    /// let empty = seniorobj::SeniorObj::new(seniorobj::TxVec::<u8>::new());
    /// assert!(empty.apply(|empty, tx| empty.is_empty(tx)));
    /// ```
    pub fn is_empty<'s>(&'s self, tx: &mut Tx<'s>) -> Result<bool, Stale> {
        Ok(self.len(tx)? == 0)
    }

    /// The element at `index`, if there is one.
    ///
    /// ```
    /// let letters = seniorobj::SeniorObj::new(seniorobj::TxVec::from_iter(['a', 'b']));
    /// assert_eq!(letters.apply(|letters, tx| Ok(letters.get(tx, 1)?.copied())), Some('b'));
    /// ```
    pub fn get<'s>(&'s self, tx: &mut Tx<'s>, index: usize) -> Result<Option<&'s T>, Stale> {
        let (array, raw) = self.enter(tx);
        if index >= array.len.get(raw)? as usize {
            return Ok(None);
        }
        Ok(array.links.at(index).load(raw)?.map(|value| tx.open(value, self.0.era())))
    }

    /// Appends `value`.
    ///
    /// ```
    /// let lines = seniorobj::SeniorObj::new(seniorobj::TxVec::new());
    /// lines.apply(|lines, tx| lines.push(tx, "first"));
    /// assert_eq!(lines.into_inner().into_vec(), ["first"]);
    /// ```
    pub fn push<'s>(&'s self, tx: &mut Tx<'s>, value: T) -> Result<(), Stale> {
        let (array, tx) = self.enter(tx);
        let len = array.len.get(tx)?;
        let value = Held::new(tx, value);
        array.links.at(len as usize).put(tx, value);
        array.len.set(tx, len + 1);
        Ok(())
    }

    /// Removes the last element. It stays readable until the closure returns.
    ///
    /// ```
    /// let digits = seniorobj::SeniorObj::new(seniorobj::TxVec::from_iter(0..10));
    /// assert_eq!(digits.apply(|digits, tx| Ok(digits.pop(tx)?.copied())), Some(9));
    /// ```
    pub fn pop<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Option<&'s T>, Stale> {
        let (array, raw) = self.enter(tx);
        let Some(last) = array.len.get(raw)?.checked_sub(1) else { return Ok(None) };
        array.len.set(raw, last);
        Ok(array.links.at(last as usize).take(raw)?.map(|value| retire(tx, value, self.0.era())))
    }

    /// Stores `value` at `index`, and returns the element it replaces.
    ///
    /// # Panics
    ///
    /// If `index` is out of bounds.
    ///
    /// ```
    /// let letters = seniorobj::SeniorObj::new(seniorobj::TxVec::from_iter(['a', 'b']));
    /// assert_eq!(letters.apply(|letters, tx| letters.replace(tx, 0, 'z').copied()), 'a');
    /// ```
    #[track_caller]
    pub fn replace<'s>(&'s self, tx: &mut Tx<'s>, index: usize, value: T) -> Result<&'s T, Stale> {
        let (array, raw) = self.enter(tx);
        let (link, value) = (array.link(raw, index)?, Held::new(raw, value));
        let old = link.replace(raw, Some(value))?.expect("links below the length are full");
        Ok(retire(tx, old, self.0.era()))
    }

    /// Exchanges two elements without copying either.
    ///
    /// # Panics
    ///
    /// If either index is out of bounds.
    ///
    /// ```
    /// let letters = seniorobj::SeniorObj::new(seniorobj::TxVec::from_iter(['a', 'b']));
    /// letters.apply(|letters, tx| letters.swap(tx, 0, 1));
    /// assert_eq!(letters.into_inner().into_vec(), ['b', 'a']);
    /// ```
    #[track_caller]
    pub fn swap<'s>(&'s self, tx: &mut Tx<'s>, first: usize, second: usize) -> Result<(), Stale> {
        let (array, tx) = self.enter(tx);
        let (first, second) = (array.link(tx, first)?, array.link(tx, second)?);
        exchange(tx, (first, self.0.era()), (second, self.0.era()))
    }

    /// Takes the elements out.
    ///
    /// ```
    /// assert_eq!(seniorobj::TxVec::from_iter(1..4).into_vec(), [1, 2, 3]);
    /// ```
    pub fn into_vec(mut self) -> Vec<T> {
        let links = self.0.get_exclusive().links.take_segments().into_iter().flatten();
        links.filter_map(|mut link| link.take_exclusive()).collect()
    }
}

impl<T: Send + Sync + 'static> Default for TxVec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Send + Sync + 'static> FromIterator<T> for TxVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let (mut links, mut len) = (Segments::new(), 0);
        for value in values {
            *links.at_exclusive(len) = Link::new(value);
            len += 1;
        }
        Self(Claimed::new(Array { len: Word::new(len as u64), links }))
    }
}

impl<T> fmt::Debug for TxVec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TxVec").finish_non_exhaustive()
    }
}
