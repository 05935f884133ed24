//! The types of items and keys.

use std::borrow::Cow;
use std::hash::Hash;

use seniorobj_collections::KeyedQueue;

use crate::subjects::Pool;

/// An item or key that stands for a number, and sorts like it.
pub trait Item: Hash + Ord + Clone + Send + Sync + 'static {
    /// A fresh item.
    fn from_rank(rank: u64) -> Self;

    /// The inverse of `from_rank`.
    fn rank(&self) -> u64;

    /// The item of this rank, got in the cheapest way. `all` holds every item, by rank.
    fn key(all: &[Self], rank: usize) -> Cow<'_, Self>;
}

impl Item for u64 {
    #[inline]
    fn from_rank(rank: u64) -> Self {
        rank
    }

    #[inline]
    fn rank(&self) -> u64 {
        *self
    }

    #[inline]
    fn key(_: &[Self], rank: usize) -> Cow<'_, Self> {
        Cow::Owned(rank as u64)
    }
}

/// Sixteen letters, one per four bits. `format!` would cost more than the calls being timed.
impl Item for String {
    #[inline]
    fn from_rank(rank: u64) -> Self {
        let letters: [u8; 16] = std::array::from_fn(|i| b'a' + (rank >> (60 - 4 * i) & 15) as u8);
        str::from_utf8(&letters).expect("ASCII").to_owned()
    }

    #[inline]
    fn rank(&self) -> u64 {
        self.bytes().fold(0, |rank, letter| rank << 4 | u64::from(letter - b'a'))
    }

    #[inline]
    fn key(all: &[Self], rank: usize) -> Cow<'_, Self> {
        Cow::Borrowed(&all[rank])
    }
}

/// An item's rank is its priority.
impl<T: Item> Pool<T> for KeyedQueue<u64, T> {
    #[inline]
    fn push(&self, item: T) {
        self.push(item.rank(), item);
    }

    #[inline]
    fn pop(&self) -> Option<T> {
        self.pop().map(|(_, item)| item)
    }
}
