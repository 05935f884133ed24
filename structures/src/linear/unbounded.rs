use seniorobj::Patience;
use seniorobj::internal::Home;

use super::raw::Linear;
use super::shared::shared_methods;
use crate::arena::Overflow;
use crate::carriers::{QueueCarrier, StackCarrier};

/// A wait-free, unbounded, first-in first-out queue, in place of crossbeam's `SegQueue`.
///
/// Each end has a lock of its own, so a producer and a consumer share only the items. The queue
/// keeps its memory for reuse, and calls the allocator only when it is longer than ever before. For
/// items over 32 bytes, that length includes those which calls are still moving in or out.
///
/// ```
/// use seniorobj_collections::Queue as SegQueue;
///
/// let queue = SegQueue::new();
/// std::thread::scope(|threads| {
///     threads.spawn(|| (0..100).for_each(|n| queue.push(n)));
/// });
/// assert_eq!(queue.pop(), Some(0));
/// ```
pub struct Queue<T>(Linear<T, QueueCarrier<T>>);

/// A wait-free, unbounded, last-in first-out stack.
///
/// The stack keeps its memory for reuse, and calls the allocator only when it is higher than ever
/// before. For items over 32 bytes, that height includes those which calls are still moving.
///
/// ```
/// let stack = seniorobj_collections::Stack::new();
/// std::thread::scope(|threads| {
///     threads.spawn(|| (0..100).for_each(|n| stack.push(n)));
/// });
/// assert_eq!(stack.pop(), Some(99));
/// ```
pub struct Stack<T>(Linear<T, StackCarrier<T>>);

macro_rules! unbounded_methods {
    ($name:ident, $carrier:ident, $new:literal) => {
        impl<T> $name<T> {
            /// An empty one. It allocates nothing.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("static JOBS: ", stringify!($name), "<u32> = ", $new, ";")]
            /// assert!(JOBS.is_empty());
            /// ```
            pub const fn new() -> Self {
                Self::at(Home::here())
            }

            const fn at(home: Home) -> Self {
                Self(Linear::new(home, $carrier::new(home)))
            }

            /// An empty one that does not call the allocator while it holds at most `capacity`
            /// items. It still grows beyond that.
            ///
            /// Items over 32 bytes travel in buffers, of which it makes 256 more than that. A call
            /// holds one for each item that it is moving, and allocates only if all are in use.
            ///
            /// # Panics
            ///
            /// If the capacity cannot be allocated.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", stringify!($name), "::with_capacity(2);")]
            /// items.push_batch(0..3);
            /// assert_eq!(items.len(), 3);
            /// ```
            #[track_caller]
            pub fn with_capacity(capacity: usize) -> Self {
                Self(Linear::with_capacity(capacity, Overflow::Allocator, $carrier::with_capacity))
            }

            /// Adds an item.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// items.push("job");
            /// assert_eq!(items.pop(), Some("job"));
            /// ```
            #[inline]
            pub fn push(&self, value: T) {
                let _always_fits = self.0.push(value);
            }

            /// The same as [`push`](Self::push), for code written against crossbeam.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let mut items = ", $new, ";")]
            /// items.push_mut("job");
            /// assert_eq!(items.len(), 1);
            /// ```
            #[inline]
            pub fn push_mut(&mut self, value: T) {
                self.push(value);
            }

            /// Pushes every item of `items`, in order.
            ///
            /// Each [`MAX_BATCH`](crate::MAX_BATCH) items are one atomic step. The iterator runs
            /// on this thread, between steps; if it panics, the unfinished step's items are dropped.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// items.push_batch(0..100);
            /// assert_eq!(items.len(), 100);
            /// ```
            pub fn push_batch(&self, items: impl IntoIterator<Item = T>) {
                self.0.push_batch(&mut items.into_iter());
            }

            /// Gives back the memory that the present items do not need, that of
            /// [`with_capacity`](Self::with_capacity) included. It takes linear time.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let mut items = ", $new, ";")]
            /// items.push_batch(0..10_000);
            /// items.pop_batch(9_999, &mut Vec::new());
            /// items.shrink_to_fit();
            /// assert_eq!(items.len(), 1);
            /// ```
            pub fn shrink_to_fit(&mut self) {
                let empty = Self::at(self.0.home()).with_patience(self.patience());
                let items = std::mem::replace(self, empty).into_pushing_order();
                self.push_batch(items);
            }
        }

        impl<T> Default for $name<T> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<T> Extend<T> for $name<T> {
            fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
                self.push_batch(items);
            }
        }

        impl<T> FromIterator<T> for $name<T> {
            fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
                let collection = Self::new();
                collection.push_batch(items);
                collection
            }
        }
    };
}

unbounded_methods!(Queue, QueueCarrier, "Queue::new()");
unbounded_methods!(Stack, StackCarrier, "Stack::new()");
shared_methods!(Queue, QueueIntoIter, QueueTryIter, "Queue::new()");
shared_methods!(Stack, StackIntoIter, StackTryIter, "Stack::new()");

impl<T> Queue<T> {
    fn into_pushing_order(self) -> impl Iterator<Item = T> {
        self.into_iter()
    }
}

impl<T> Stack<T> {
    fn into_pushing_order(self) -> impl Iterator<Item = T> {
        Vec::from_iter(self).into_iter().rev()
    }
}
