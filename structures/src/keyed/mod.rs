mod raw;

use std::fmt;

use raw::RawKeyed;
use seniorobj::Patience;

/// A wait-free priority queue for jobs and timers. The item with the greatest priority leaves first.
///
/// Items are moved in and out, and never cloned or compared. A priority is a `Copy` value of up to
/// 32 bytes; a larger one does not compile. Equal priorities leave in no particular order, so add a
/// sequence number to the priority if that matters.
///
/// Every operation is linearizable, and makes a logarithmic number of comparisons at worst. The
/// queue keeps its memory for reuse, and calls the allocator only when it is longer than ever before.
///
/// Any thread that calls the queue may compare its priorities. If `Ord` panics, the operation has no
/// effect and the panic reaches its caller. If `Ord` is inconsistent, the order is unspecified but
/// no item is lost or doubled. If it pushes, pops or peeks at the same queue, that call panics.
///
/// ```
/// use seniorobj_collections::KeyedQueue;
/// use std::cmp::Reverse;
/// use std::time::{Duration, Instant};
///
/// let timers = KeyedQueue::<_, Box<dyn FnOnce() -> &'static str + Send>>::new();
/// let now = Instant::now();
/// timers.push(Reverse(now + Duration::from_secs(60)), Box::new(|| "later"));
/// timers.push(Reverse(now), Box::new(|| "due"));
///
/// let due = std::iter::from_fn(|| timers.pop_at_least(Reverse(now)));
/// assert_eq!(Vec::from_iter(due.map(|(_, job)| job())), ["due"]);
/// ```
#[repr(C)]
pub struct KeyedQueue<P, T>(RawKeyed<P, T>);

impl<P, T> KeyedQueue<P, T> {
    /// An empty queue. It allocates nothing.
    ///
    /// ```
    /// use seniorobj_collections::KeyedQueue;
    ///
    /// static JOBS: KeyedQueue<u8, fn()> = KeyedQueue::new();
    /// assert!(JOBS.is_empty());
    /// ```
    pub const fn new() -> Self {
        Self(RawKeyed::new())
    }

    /// An empty queue that does not call the allocator while it holds at most `capacity` items. It
    /// still grows beyond that.
    ///
    /// Items over 32 bytes travel in buffers, as for [`Queue::with_capacity`](crate::Queue::with_capacity).
    ///
    /// # Panics
    ///
    /// If the capacity cannot be allocated.
    ///
    /// ```
    /// let jobs = seniorobj_collections::KeyedQueue::with_capacity(2);
    /// (0..3).for_each(|priority| jobs.push(priority, "job"));
    /// assert_eq!(jobs.len(), 3);
    /// ```
    #[track_caller]
    pub fn with_capacity(capacity: usize) -> Self {
        Self(RawKeyed::with_capacity(capacity).expect("capacity is too large"))
    }

    /// Sets how long calls try before they take a ticket.
    ///
    /// ```
    /// use seniorobj_collections::{KeyedQueue, Patience};
    ///
    /// let jobs = KeyedQueue::<u8, String>::new().with_patience(Patience::tries(2));
    /// assert_eq!(jobs.patience(), Patience::tries(2));
    /// ```
    #[must_use]
    pub const fn with_patience(mut self, patience: Patience) -> Self {
        self.0.set_patience(patience);
        self
    }

    /// How long calls try before they take a ticket.
    ///
    /// ```
    /// use seniorobj_collections::{KeyedQueue, Patience};
    ///
    /// assert_eq!(KeyedQueue::<u8, String>::new().patience(), Patience::DEFAULT);
    /// ```
    pub fn patience(&self) -> Patience {
        self.0.patience()
    }

    /// The exact number of items at one moment during the call.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::KeyedQueue::from([(1, 'a'), (1, 'b')]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no items.
    ///
    /// ```
    /// assert!(!seniorobj_collections::KeyedQueue::from([(1, 'a')]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send> KeyedQueue<P, T> {
    /// Adds an item. If `Ord` panics, the item is dropped.
    ///
    /// ```
    /// let jobs = seniorobj_collections::KeyedQueue::new();
    /// jobs.push(3, String::from("job"));
    /// assert_eq!(jobs.peek_priority(), Some(3));
    /// ```
    #[inline]
    pub fn push(&self, priority: P, item: T) {
        self.0.push(priority, item);
    }

    /// Removes an item with the greatest priority.
    ///
    /// ```
    /// let jobs = seniorobj_collections::KeyedQueue::from([(1, 'a'), (3, 'b'), (2, 'c')]);
    /// assert_eq!(jobs.pop(), Some((3, 'b')));
    /// assert_eq!(jobs.pop(), Some((2, 'c')));
    /// ```
    #[inline]
    pub fn pop(&self) -> Option<(P, T)> {
        self.0.pop_if(|_| true)
    }

    /// Removes an item with the greatest priority, unless that is less than `priority`. Looking and
    /// removing are one atomic step.
    ///
    /// ```
    /// let jobs = seniorobj_collections::KeyedQueue::from([(5, 'a'), (2, 'b')]);
    /// assert_eq!(jobs.pop_at_least(5), Some((5, 'a')));
    /// assert_eq!(jobs.pop_at_least(5), None);
    /// assert_eq!(jobs.len(), 1);
    /// ```
    #[inline]
    pub fn pop_at_least(&self, priority: P) -> Option<(P, T)> {
        self.0.pop_if(move |greatest| greatest >= priority)
    }

    /// The greatest priority. To act on it, use [`pop_at_least`](Self::pop_at_least): another thread
    /// may take that item before a [`pop`](Self::pop) does.
    ///
    /// ```
    /// let jobs = seniorobj_collections::KeyedQueue::from([(1, 'a'), (3, 'b')]);
    /// assert_eq!(jobs.peek_priority(), Some(3));
    /// ```
    #[inline]
    pub fn peek_priority(&self) -> Option<P> {
        self.0.peek_priority()
    }

    /// Gives back the memory that the present items do not need, that of
    /// [`with_capacity`](Self::with_capacity) included. It takes as long as sorting them.
    ///
    /// ```
    /// let mut jobs = seniorobj_collections::KeyedQueue::from_iter((0..1_000).zip(1..));
    /// while jobs.pop_at_least(1).is_some() {}
    /// jobs.shrink_to_fit();
    /// assert_eq!(jobs.pop(), Some((0, 1)));
    /// ```
    pub fn shrink_to_fit(&mut self) {
        self.0.shrink_to_fit();
    }
}

impl<P, T> Default for KeyedQueue<P, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P, T> fmt::Debug for KeyedQueue<P, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyedQueue").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send> Extend<(P, T)> for &KeyedQueue<P, T> {
    fn extend<I: IntoIterator<Item = (P, T)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(priority, item)| self.push(priority, item));
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send> Extend<(P, T)> for KeyedQueue<P, T> {
    fn extend<I: IntoIterator<Item = (P, T)>>(&mut self, entries: I) {
        (&*self).extend(entries);
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send> FromIterator<(P, T)> for KeyedQueue<P, T> {
    fn from_iter<I: IntoIterator<Item = (P, T)>>(entries: I) -> Self {
        let queue = Self::new();
        (&queue).extend(entries);
        queue
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send, const N: usize> From<[(P, T); N]> for KeyedQueue<P, T> {
    fn from(entries: [(P, T); N]) -> Self {
        Self::from_iter(entries)
    }
}

/// The priorities and items of a [`KeyedQueue`], greatest priority first.
///
/// ```
/// let jobs = seniorobj_collections::KeyedQueue::from([(1, 'a'), (3, 'b'), (2, 'c')]);
/// assert_eq!(Vec::from_iter(jobs), [(3, 'b'), (2, 'c'), (1, 'a')]);
/// ```
pub struct KeyedQueueIntoIter<P, T>(KeyedQueue<P, T>);

impl<P: Copy + Ord + Send + Sync, T: Send> IntoIterator for KeyedQueue<P, T> {
    type Item = (P, T);
    type IntoIter = KeyedQueueIntoIter<P, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.check();
        KeyedQueueIntoIter(self.with_patience(Patience::DEFAULT))
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send> Iterator for KeyedQueueIntoIter<P, T> {
    type Item = (P, T);

    fn next(&mut self) -> Option<(P, T)> {
        self.0.pop()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl<P: Copy + Ord + Send + Sync, T: Send> ExactSizeIterator for KeyedQueueIntoIter<P, T> {}
impl<P: Copy + Ord + Send + Sync, T: Send> std::iter::FusedIterator for KeyedQueueIntoIter<P, T> {}

impl<P, T> fmt::Debug for KeyedQueueIntoIter<P, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("KeyedQueueIntoIter").field(&self.0).finish()
    }
}
