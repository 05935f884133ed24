use seniorobj::Patience;
use seniorobj::internal::{Root, Segments};

use super::raw::Linear;
use super::shared::shared_methods;
use crate::sequential::{Fifo, Lifo, Parcelled};

/// A wait-free, unbounded, first-in first-out queue, in place of crossbeam's `SegQueue`.
///
/// Items of up to 32 bytes are stored in place, and larger ones are boxed. The queue keeps its
/// memory for reuse, so it calls the allocator for small items only when it is longer than ever
/// before. It holds a little under 2^32 items; one more panics.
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
pub struct Queue<T>(Linear<T, Fifo<Root, Parcelled<T>>>);

/// A wait-free, unbounded, last-in first-out stack.
///
/// Items of up to 32 bytes are stored in place, and larger ones are boxed. The stack keeps its
/// memory for reuse, so it calls the allocator for small items only when it is higher than ever
/// before.
///
/// ```
/// let stack = seniorobj_collections::Stack::new();
/// std::thread::scope(|threads| {
///     threads.spawn(|| (0..100).for_each(|n| stack.push(n)));
/// });
/// assert_eq!(stack.pop(), Some(99));
/// ```
pub struct Stack<T>(Linear<T, Lifo<Root, Parcelled<T>>>);

macro_rules! unbounded_methods {
    ($name:ident, $sequence:ident, $new:literal) => {
        impl<T> $name<T> {
            /// An empty one. It allocates nothing.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("static JOBS: ", stringify!($name), "<u32> = ", $new, ";")]
            /// assert!(JOBS.is_empty());
            /// ```
            pub const fn new() -> Self {
                Self(Linear::new($sequence::new(Root, Parcelled::new(Segments::new()))))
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

            /// Gives back the memory that the present items do not need. It takes linear time.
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
                let empty = Self::new().with_patience(self.patience());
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

unbounded_methods!(Queue, Fifo, "Queue::new()");
unbounded_methods!(Stack, Lifo, "Stack::new()");
shared_methods!(Queue, QueueIntoIter, "Queue::new()");
shared_methods!(Stack, StackIntoIter, "Stack::new()");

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
