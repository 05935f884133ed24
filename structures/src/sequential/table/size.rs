//! How many buckets a table should have.

use super::bucket::WAYS;
use super::entry::Address;

/// A number of buckets, which is a power of two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    index_bits: u32,
}

impl Size {
    pub(super) const SMALLEST: Self = Self { index_bits: 0 };
    const LARGEST: Self = Self { index_bits: Address::BITS - 1 };

    /// A table does not shrink below this by itself.
    const SMALL: Self = Self { index_bits: 3 };

    /// The smallest that holds `entries` without being crowded, if there is one.
    pub(crate) fn for_entries(entries: u64) -> Option<Self> {
        let mut sizes = (0..=Self::LARGEST.index_bits).map(|index_bits| Self { index_bits });
        sizes.find(|size| size.capacity() >= entries)
    }

    #[inline]
    pub(super) fn buckets(self) -> usize {
        1 << self.index_bits
    }

    /// Four and a half entries a bucket, and all that fit in a table of one.
    #[inline]
    pub(crate) fn capacity(self) -> u64 {
        ((9 << self.index_bits) + 2 * WAYS as u64 - 9) / 2
    }

    #[inline]
    pub(super) fn index_of(self, address: Address) -> usize {
        (address.0 >> (Address::BITS - self.index_bits)) as usize
    }

    pub(super) fn start_of(self, index: usize) -> Address {
        Address((index as u64) << (Address::BITS - self.index_bits))
    }

    #[inline]
    pub(super) fn is_crowded_by(self, len: u64) -> bool {
        len > self.capacity() && self < Self::LARGEST
    }

    /// Whether a walk would meet far more buckets than entries.
    #[inline]
    pub(super) fn is_sparse_with(self, len: u64) -> bool {
        self > Self::SMALL && len * 4 < self.buckets() as u64
    }

    /// A reserved size counts as used once the table passes this length, up or down. It may then
    /// shrink again.
    #[inline]
    pub(super) fn is_just_filled_by(self, len: u64) -> bool {
        len == self.buckets() as u64
    }

    pub(super) fn doubled(self) -> Self {
        Self { index_bits: self.index_bits + 1 }
    }

    /// What a sparse table shrinks to.
    pub(super) fn roomy_for(len: u64) -> Self {
        Self::for_entries(2 * len).unwrap_or(Self::LARGEST).max(Self::SMALL)
    }
}
