//! Queues, stacks and priority queues.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::iter;
use std::sync::Mutex;

use crossbeam_queue::{ArrayQueue, SegQueue};
use crossbeam_skiplist::SkipSet;
use seniorobj_collections::{BoundedQueue, PriorityQueue, Queue, Stack};

use super::TreiberStack;

const REFUSED: &str = "a bounded queue refused a push while it had room";

/// A collection that chooses which item comes out next. Bounded ones must be given enough room.
pub trait Pool<T>: Send + Sync + 'static {
    /// Adds an item.
    fn push(&self, item: T);

    /// Takes an item.
    fn pop(&self) -> Option<T>;

    /// Adds several items, in the fastest way the collection has.
    #[inline]
    fn push_batch(&self, items: impl Iterator<Item = T>) {
        items.for_each(|item| self.push(item));
    }

    /// Takes up to `max` items, in the fastest way the collection has.
    #[inline]
    fn pop_batch(&self, max: usize, out: &mut Vec<T>) {
        out.extend(iter::from_fn(|| self.pop()).take(max));
    }

    /// Frees whatever garbage can be freed now.
    fn reclaim(&self) {}
}

/// Forwards the named methods to the inherent ones, which take precedence over the trait's.
macro_rules! forward {
    (push) => {
        #[inline]
        fn push(&self, item: T) {
            self.push(item);
        }
    };
    (bounded_push) => {
        #[inline]
        fn push(&self, item: T) {
            assert!(self.push(item).is_ok(), "{REFUSED}");
        }
    };
    (pop) => {
        #[inline]
        fn pop(&self) -> Option<T> {
            self.pop()
        }
    };
    (push_batch) => {
        #[inline]
        fn push_batch(&self, items: impl Iterator<Item = T>) {
            self.push_batch(items);
        }
    };
    (pop_batch) => {
        #[inline]
        fn pop_batch(&self, max: usize, out: &mut Vec<T>) {
            self.pop_batch(max, out);
        }
    };
    ($($method:ident),+) => { $(forward!($method);)+ };
}

impl<T: Send + 'static> Pool<T> for Queue<T> {
    forward!(push, pop, push_batch, pop_batch);
}

impl<T: Send + 'static> Pool<T> for Stack<T> {
    forward!(push, pop, push_batch, pop_batch);
}

impl<T: Send + 'static> Pool<T> for BoundedQueue<T> {
    forward!(bounded_push, pop, pop_batch);

    #[inline]
    fn push_batch(&self, items: impl Iterator<Item = T>) {
        assert!(self.push_batch(items).is_ok(), "{REFUSED}");
    }
}

impl<T: Ord + Clone + Send + Sync + 'static> Pool<T> for PriorityQueue<T> {
    forward!(push, pop);

    fn reclaim(&self) {
        self.reclaim();
    }
}

impl<T: Send + 'static> Pool<T> for SegQueue<T> {
    forward!(push, pop);
}

impl<T: Send + 'static> Pool<T> for ArrayQueue<T> {
    forward!(bounded_push, pop);
}

impl<T: Send + 'static> Pool<T> for TreiberStack<T> {
    forward!(push, pop);
}

/// Items must be distinct. `Reverse` puts the greatest at the front, a skip list's fast end.
impl<T: Ord + Clone + Send + Sync + 'static> Pool<T> for SkipSet<Reverse<T>> {
    #[inline]
    fn push(&self, item: T) {
        self.insert(Reverse(item));
    }

    #[inline]
    fn pop(&self) -> Option<T> {
        self.pop_front().map(|entry| entry.value().0.clone())
    }
}

/// A std collection under a mutex, which a batch takes only once.
macro_rules! locked {
    ($collection:ident, $push:ident, $pop:ident) => {
        impl<T: Ord + Send + 'static> Pool<T> for Mutex<$collection<T>> {
            #[inline]
            fn push(&self, item: T) {
                self.lock().unwrap().$push(item);
            }

            #[inline]
            fn pop(&self) -> Option<T> {
                self.lock().unwrap().$pop()
            }

            #[inline]
            fn push_batch(&self, items: impl Iterator<Item = T>) {
                self.lock().unwrap().extend(items);
            }

            #[inline]
            fn pop_batch(&self, max: usize, out: &mut Vec<T>) {
                let mut items = self.lock().unwrap();
                out.extend(iter::from_fn(|| items.$pop()).take(max));
            }
        }
    };
}

locked!(VecDeque, push_back, pop_front);
locked!(Vec, push, pop);
locked!(BinaryHeap, push, pop);
