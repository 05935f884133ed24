use std::fmt;
use std::iter::Chain;

use seniorobj::Patience;

use super::raw::{Linear, Unpacker};
use super::shared::shared_methods;
use crate::arena::Overflow;
use crate::carriers::RingCarrier;

/// A wait-free first-in first-out queue of fixed capacity, in place of crossbeam's `ArrayQueue`.
///
/// [`new`](Self::new) allocates all its memory, whatever the size of the items. So it may be used
/// inside a global allocator, or from a signal handler, even one that interrupts an operation on it.
///
/// Items over 32 bytes travel in buffers, so it has room for 256 more of them than its capacity. A
/// call holds one for each item that it is moving. If all are in use, a push maps pages from the
/// system, and still calls no allocator.
///
/// ```
/// use seniorobj_collections::BoundedQueue as ArrayQueue;
///
/// let queue = ArrayQueue::new(2);
/// assert_eq!(queue.push('a'), Ok(()));
/// assert_eq!(queue.push('b'), Ok(()));
/// assert_eq!(queue.push('c'), Err('c'));
/// assert_eq!(queue.pop(), Some('a'));
/// ```
pub struct BoundedQueue<T>(Linear<T, RingCarrier<T>>);

impl<T> BoundedQueue<T> {
    /// An empty queue with room for `capacity` items.
    ///
    /// # Panics
    ///
    /// If the capacity is zero, is 2^32 or more, or cannot be allocated.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::BoundedQueue::<u8>::new(100).capacity(), 100);
    /// ```
    #[track_caller]
    pub fn new(capacity: usize) -> Self {
        assert!(capacity > 0, "capacity must be non-zero");
        let ring = |home, capacity| RingCarrier::new(home, u32::try_from(capacity).ok()?);
        Self(Linear::with_capacity(capacity, Overflow::Pages, ring))
    }

    /// Adds an item.
    ///
    /// # Errors
    ///
    /// Hands it back if there was a moment when the queue was full.
    ///
    /// ```
    /// let queue = seniorobj_collections::BoundedQueue::new(1);
    /// assert_eq!(queue.push(1), Ok(()));
    /// assert_eq!(queue.push(2), Err(2));
    /// ```
    #[inline]
    pub fn push(&self, value: T) -> Result<(), T> {
        self.0.push(value)
    }

    /// The same as [`push`](Self::push), for code written against crossbeam.
    ///
    /// ```
    /// let mut queue = seniorobj_collections::BoundedQueue::new(1);
    /// assert_eq!(queue.push_mut(1), Ok(()));
    /// ```
    #[inline]
    pub fn push_mut(&mut self, value: T) -> Result<(), T> {
        self.push(value)
    }

    /// Adds an item. If the queue is full, the oldest item makes room and is returned.
    ///
    /// That needs both ends, so pops share a lock with pushes until evictions have stopped.
    ///
    /// ```
    /// let latest = seniorobj_collections::BoundedQueue::new(1);
    /// assert_eq!(latest.force_push(1), None);
    /// assert_eq!(latest.force_push(2), Some(1));
    /// ```
    #[inline]
    pub fn force_push(&self, value: T) -> Option<T> {
        self.0.force_push(value)
    }

    /// Pushes the items of `items` in order, until one does not fit.
    ///
    /// Each [`MAX_BATCH`](crate::MAX_BATCH) items are one atomic step. The iterator runs on this
    /// thread, between steps; if it panics, the unfinished step's items are dropped.
    ///
    /// # Errors
    ///
    /// Hands back the first item that did not fit and all that follow it.
    ///
    /// ```
    /// let queue = seniorobj_collections::BoundedQueue::new(3);
    /// let rest = queue.push_batch(0..5).unwrap_err();
    /// assert_eq!(Vec::from_iter(rest), [3, 4]);
    /// ```
    #[expect(clippy::result_large_err, reason = "boxing it would call the allocator")]
    pub fn push_batch<I>(&self, items: I) -> Result<(), Unpushed<'_, I::IntoIter>>
    where
        I: IntoIterator<Item = T>,
    {
        let mut items = items.into_iter().fuse();
        let refused = self.0.push_batch(&mut items);
        if refused.size_hint().0 == 0 { Ok(()) } else { Err(Unpushed(refused.chain(items))) }
    }

    /// The most items that the queue can hold.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::BoundedQueue::<u8>::new(5).capacity(), 5);
    /// ```
    #[inline]
    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    /// Whether there is no room for another item.
    ///
    /// ```
    /// let queue = seniorobj_collections::BoundedQueue::new(1);
    /// queue.force_push(());
    /// assert!(queue.is_full());
    /// ```
    #[inline]
    pub fn is_full(&self) -> bool {
        self.len() == self.capacity()
    }
}

shared_methods!(BoundedQueue, BoundedQueueIntoIter, BoundedQueueTryIter, "BoundedQueue::new(8)");

/// The items that [`BoundedQueue::push_batch`] had no room for, in their order.
///
/// ```
/// let queue = seniorobj_collections::BoundedQueue::new(1);
/// let mut rest = queue.push_batch(["fits", "does not"]).unwrap_err();
/// assert_eq!(rest.next(), Some("does not"));
/// ```
pub struct Unpushed<'a, I: Iterator>(Chain<Unpacker<'a, I::Item>, std::iter::Fuse<I>>);

impl<I: Iterator> Iterator for Unpushed<'_, I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Iterator> std::iter::FusedIterator for Unpushed<'_, I> {}

impl<I: Iterator> fmt::Debug for Unpushed<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unpushed").finish_non_exhaustive()
    }
}
