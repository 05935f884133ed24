use seniorobj::internal::{Held, Seen};
use seniorobj::{Stale, Tx};

use super::{Block, common_methods};
use crate::PriorityQueueIntoIter;
use crate::sequential::Heap;

/// A priority queue for the state of a [`SeniorObj`](crate::SeniorObj), greatest item first.
///
/// Items are boxed, and dropped as a [`TxBox`](crate::TxBox)'s values are. `push` and `pop` take
/// logarithmic time at worst, and have no effect if `Ord` panics.
///
/// ```
/// use seniorobj_collections::{SeniorObj, TxHeap};
///
/// let bids = SeniorObj::new(TxHeap::new());
/// let best = bids.apply(|bids, tx| {
///     [3, 9, 4].into_iter().try_for_each(|bid| bids.push(tx, bid))?;
///     Ok(bids.pop(tx)?.copied())
/// });
/// assert_eq!(best, Some(9));
/// ```
pub struct TxHeap<T> {
    block: Block<Heap<T>>,
}

impl<T: Ord + Send + Sync + 'static> TxHeap<T> {
    /// An empty heap. It allocates nothing.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let bids = SeniorObj::new(TxHeap::<u8>::new());
    /// assert!(bids.apply(|bids, tx| bids.is_empty(tx)));
    /// ```
    pub const fn new() -> Self {
        Self { block: Block::new(Heap::new()) }
    }

    /// Adds an item.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let bids = SeniorObj::new(TxHeap::new());
    /// bids.apply(|bids, tx| bids.push(tx, 7));
    /// assert_eq!(bids.apply(|bids, tx| bids.len(tx)), 1);
    /// ```
    pub fn push<'s>(&'s self, tx: &mut Tx<'s>, item: T) -> Result<(), Stale> {
        let (heap, tx) = self.block.enter(tx);
        let place = heap.place_for(tx, &item)?;
        let item = Held::new(tx, item);
        heap.insert(tx, place, item)
    }

    /// Removes a greatest item. It stays readable until the closure returns.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let bids = SeniorObj::new(TxHeap::<u8>::new());
    /// assert_eq!(bids.apply(|bids, tx| Ok(bids.pop(tx)?.copied())), None);
    /// ```
    pub fn pop<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Option<&'s T>, Stale> {
        let (heap, tx) = self.block.enter(tx);
        Ok(heap.pop(tx)?.map(|item| item.retire(tx)))
    }

    /// The item that [`pop`](Self::pop) would remove.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let bids = SeniorObj::new(TxHeap::new());
    /// bids.apply(|bids, tx| bids.push(tx, 7));
    /// assert_eq!(bids.apply(|bids, tx| Ok(bids.peek(tx)?.copied())), Some(7));
    /// ```
    pub fn peek<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Option<&'s T>, Stale> {
        let (heap, tx) = self.block.enter(tx);
        Ok(heap.peek(tx)?.map(Seen::get))
    }
}

impl<T: Ord + Send + Sync + 'static> Default for TxHeap<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Ord> IntoIterator for TxHeap<T> {
    type Item = T;
    type IntoIter = PriorityQueueIntoIter<T>;

    fn into_iter(mut self) -> Self::IntoIter {
        PriorityQueueIntoIter(self.block.get_exclusive().dismantle().into())
    }
}

common_methods!(TxHeap<T>, "items.push(tx, 7)");
