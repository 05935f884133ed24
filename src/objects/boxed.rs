use std::{fmt, ptr};

use super::{Claimed, Tx};
use crate::cells::{Held, Link};
use crate::lock::{RawTx, Stale};
use crate::protection::Era;

const NEVER_EMPTY: &str = "a TxBox always holds a value";

/// A cell for a value of any size, kept on the heap and replaced as a whole.
///
/// A replaced value is dropped before the call returns, unless another call may be reading it: see
/// [`reclaim`](crate::SeniorObj::reclaim). The value may contain cells of its own, which is how linked structures are built.
///
/// ```
/// use seniorobj::{SeniorObj, TxBox};
///
/// let name = SeniorObj::new(TxBox::new(String::from("old")));
/// let previous = name.apply(|name, tx| Ok(name.replace(tx, String::from("new"))?.clone()));
/// assert_eq!(previous, "old");
/// ```
pub struct TxBox<T>(Claimed<Link<T>>);

impl<T: Send + Sync + 'static> TxBox<T> {
    /// A cell that holds `value`.
    ///
    /// ```
    /// assert_eq!(seniorobj::TxBox::new([7; 100]).into_inner(), [7; 100]);
    /// ```
    pub fn new(value: T) -> Self {
        Self(Claimed::new(Link::new(value)))
    }

    fn enter<'s, 't>(&'s self, tx: &'t mut Tx<'s>) -> (&'s Link<T>, &'t mut RawTx<'s>) {
        // SAFETY: every method uses the run only on links that it has entered.
        unsafe { self.0.enter_unopened(tx) }
    }

    /// The value. It stays readable until the closure returns, even if it is replaced.
    ///
    /// ```
    /// let primes = seniorobj::SeniorObj::new(seniorobj::TxBox::new(vec![2, 3, 5]));
    /// assert_eq!(primes.apply(|primes, tx| Ok(primes.get(tx)?.len())), 3);
    /// ```
    pub fn get<'s>(&'s self, tx: &mut Tx<'s>) -> Result<&'s T, Stale> {
        let (link, raw) = self.enter(tx);
        let value = link.load(raw)?.expect(NEVER_EMPTY);
        Ok(tx.open(value, self.0.era()))
    }

    /// Stores `value`, and returns the value it replaces.
    ///
    /// ```
    /// let level = seniorobj::SeniorObj::new(seniorobj::TxBox::new(1_u128));
    /// assert_eq!(level.apply(|level, tx| level.replace(tx, 2).copied()), 1);
    /// assert_eq!(level.apply(|level, tx| level.get(tx).copied()), 2);
    /// ```
    pub fn replace<'s>(&'s self, tx: &mut Tx<'s>, value: T) -> Result<&'s T, Stale> {
        let (link, raw) = self.enter(tx);
        let new = Held::new(raw, value);
        let old = link.replace(raw, Some(new))?.expect(NEVER_EMPTY);
        Ok(retire(tx, old, self.0.era()))
    }

    /// Exchanges the values of two cells without copying either.
    ///
    /// A value that is swapped into a cell which it contains owns itself, and leaks. A closure that
    /// looks into a box and then swaps an older one may have moved that inside. A stalled thread can
    /// then hold up every box that is alive at that moment, not just those alive when it stalled.
    ///
    /// ```
    /// use seniorobj::{SeniorObj, TxBox};
    ///
    /// let buffers = SeniorObj::new((TxBox::new("front"), TxBox::new("back")));
    /// buffers.apply(|(shown, hidden), tx| shown.swap(tx, hidden));
    /// assert_eq!(buffers.into_inner().0.into_inner(), "back");
    /// ```
    pub fn swap<'s>(&'s self, tx: &mut Tx<'s>, other: &'s Self) -> Result<(), Stale> {
        let [ours, theirs] = [self, other].map(|cell| (cell.enter(tx).0, cell.0.era()));
        for ((link, era), target) in [(ours, other), (theirs, self)] {
            let birth = link.load(tx.raw())?.expect(NEVER_EMPTY).birth_if_claimed_in(era);
            tx.note_swap(birth, target);
        }
        exchange(tx.raw(), ours, theirs)
    }

    /// The value, outside any closure.
    ///
    /// ```
    /// let mut text = seniorobj::TxBox::new(String::from("a"));
    /// text.get_mut().push('b');
    /// assert_eq!(text.into_inner(), "ab");
    /// ```
    pub fn get_mut(&mut self) -> &mut T {
        self.0.get_exclusive().get_exclusive().expect(NEVER_EMPTY)
    }

    /// Takes the value out.
    ///
    /// ```
    /// assert_eq!(seniorobj::TxBox::new(vec![1]).into_inner(), [1]);
    /// ```
    pub fn into_inner(mut self) -> T {
        self.0.get_exclusive().take_exclusive().expect(NEVER_EMPTY)
    }
}

/// Retires a box from cells that were claimed in `era`, and shows the closure what is in it.
pub(super) fn retire<'s, T>(tx: &mut Tx<'s>, old: Held<'s, T>, era: Era) -> &'s T {
    let seen = old.seen();
    old.dated(era).retire(tx.raw());
    tx.open(seen, era)
}

/// Each link comes with the era of its claim.
pub(super) fn exchange<'s, T>(
    tx: &mut RawTx<'s>,
    (first, first_era): (&'s Link<T>, Era),
    (second, second_era): (&'s Link<T>, Era),
) -> Result<(), Stale> {
    if ptr::eq(first, second) {
        return Ok(());
    }
    let was_first = first.take(tx)?.map(|held| held.dated(first_era));
    let was_second = second.replace(tx, was_first)?.map(|held| held.dated(second_era));
    first.replace(tx, was_second).map(drop)
}

impl<T: Default + Send + Sync + 'static> Default for TxBox<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Send + Sync + 'static> From<T> for TxBox<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T> fmt::Debug for TxBox<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TxBox").finish_non_exhaustive()
    }
}
