mod raw;

use std::collections::BinaryHeap;
use std::fmt;

use raw::RawHeap;
use seniorobj::Patience;

/// A wait-free priority queue that gives out its greatest item first and keeps duplicates.
///
/// `push` and `pop` take logarithmic time at worst. Each item is boxed. Other threads may still be
/// comparing an item when it is popped, so `pop` returns a clone and drops the original, or leaves
/// it for a later write if one is: see [`reclaim`](Self::reclaim). Wrap an item that is costly to clone in an `Arc`.
///
/// If `Ord` panics, the operation has no effect and the panic reaches its caller. If `Ord` is
/// inconsistent, the order is unspecified but no item is lost or doubled.
///
/// ```
/// use seniorobj_collections::PriorityQueue;
/// use std::cmp::Reverse;
///
/// let timers = PriorityQueue::new();
/// timers.push(Reverse((30, "later")));
/// timers.push(Reverse((10, "soon")));
/// assert_eq!(timers.pop(), Some(Reverse((10, "soon"))));
/// ```
#[repr(transparent)]
pub struct PriorityQueue<T>(RawHeap<T>);

impl<T> PriorityQueue<T> {
    /// An empty queue. It allocates nothing.
    ///
    /// ```
    /// use seniorobj_collections::PriorityQueue;
    ///
    /// static JOBS: PriorityQueue<u32> = PriorityQueue::new();
    /// assert!(JOBS.is_empty());
    /// ```
    pub const fn new() -> Self {
        Self(RawHeap::new())
    }

    /// Sets how long calls try before they take a ticket.
    ///
    /// ```
    /// use seniorobj_collections::{Patience, PriorityQueue};
    ///
    /// let queue = PriorityQueue::<u8>::new().with_patience(Patience::ZERO);
    /// assert_eq!(queue.patience(), Patience::ZERO);
    /// ```
    #[must_use]
    pub const fn with_patience(mut self, patience: Patience) -> Self {
        self.0.set_patience(patience);
        self
    }

    /// How long calls try before they take a ticket.
    ///
    /// ```
    /// use seniorobj_collections::{Patience, PriorityQueue};
    ///
    /// assert_eq!(PriorityQueue::<u8>::new().patience(), Patience::DEFAULT);
    /// ```
    pub fn patience(&self) -> Patience {
        self.0.patience()
    }

    /// The exact number of items at one moment during the call.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::PriorityQueue::from_iter([1, 1, 2]).len(), 3);
    /// ```
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no items.
    ///
    /// ```
    /// assert!(!seniorobj_collections::PriorityQueue::from_iter([1]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Drops the popped originals that another thread was reading, and no longer is.
    ///
    /// Later writes do this a few items at a time, and dropping the queue does it all. See
    /// [`SeniorLock::reclaim`](crate::SeniorLock::reclaim).
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// let queue = seniorobj_collections::PriorityQueue::from_iter([Arc::new(1)]);
    /// let popped = queue.pop().unwrap();
    /// queue.reclaim();
    /// assert_eq!(Arc::strong_count(&popped), 1);
    /// ```
    pub fn reclaim(&self) {
        self.0.reclaim();
    }

    /// Gives back the memory that the present items do not need. It takes as long as sorting them.
    ///
    /// ```
    /// let mut queue = seniorobj_collections::PriorityQueue::from_iter(0..1_000);
    /// (1..1_000).for_each(|_| _ = queue.pop());
    /// queue.shrink_to_fit();
    /// assert_eq!(queue.pop(), Some(0));
    /// ```
    pub fn shrink_to_fit(&mut self)
    where
        T: Ord,
    {
        self.0.shrink_to_fit();
    }
}

impl<T: Ord + Send + Sync + 'static> PriorityQueue<T> {
    /// Adds an item.
    ///
    /// ```
    /// let queue = seniorobj_collections::PriorityQueue::new();
    /// queue.push(3);
    /// assert_eq!(queue.peek(), Some(3));
    /// ```
    pub fn push(&self, item: T) {
        self.0.push(item);
    }

    /// Removes a greatest item and returns a clone of it. If `clone` panics, it stays removed.
    ///
    /// ```
    /// let queue = seniorobj_collections::PriorityQueue::from_iter([1, 3, 2]);
    /// assert_eq!(queue.pop(), Some(3));
    /// assert_eq!(queue.pop(), Some(2));
    /// ```
    pub fn pop(&self) -> Option<T>
    where
        T: Clone,
    {
        self.0.pop(T::clone)
    }

    /// A clone of the item that [`pop`](Self::pop) would remove.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::PriorityQueue::from_iter([1, 3, 2]).peek(), Some(3));
    /// ```
    pub fn peek(&self) -> Option<T>
    where
        T: Clone,
    {
        self.0.peek(T::clone)
    }

    /// The items in ascending order, as from [`BinaryHeap::into_sorted_vec`].
    ///
    /// ```
    /// let queue = seniorobj_collections::PriorityQueue::from_iter([1, 3, 2]);
    /// assert_eq!(queue.into_sorted_vec(), [1, 2, 3]);
    /// ```
    pub fn into_sorted_vec(self) -> Vec<T> {
        self.into_iter().0.into_sorted_vec()
    }
}

impl<T> Default for PriorityQueue<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for PriorityQueue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PriorityQueue").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl<T: Ord + Send + Sync + 'static> Extend<T> for PriorityQueue<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.push(item));
    }
}

impl<T: Ord + Send + Sync + 'static> FromIterator<T> for PriorityQueue<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut queue = Self::new();
        queue.extend(items);
        queue
    }
}

/// The items of a [`PriorityQueue`] or a [`TxHeap`](crate::TxHeap), greatest first.
///
/// ```
/// let queue = seniorobj_collections::PriorityQueue::from_iter([1, 3, 2]);
/// assert_eq!(Vec::from_iter(queue), [3, 2, 1]);
/// ```
#[derive(Debug)]
pub struct PriorityQueueIntoIter<T>(pub(crate) BinaryHeap<T>);

impl<T: Ord> IntoIterator for PriorityQueue<T> {
    type Item = T;
    type IntoIter = PriorityQueueIntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        PriorityQueueIntoIter(self.0.into_vec().into())
    }
}

impl<T: Ord> Iterator for PriorityQueueIntoIter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.pop()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl<T: Ord> ExactSizeIterator for PriorityQueueIntoIter<T> {}
impl<T: Ord> std::iter::FusedIterator for PriorityQueueIntoIter<T> {}
