//! A segment tree that adds to ranges and takes out the entries that are small enough.

use std::ops::Range;

/// Far above any limit, with room for additions either way.
const TAKEN: i64 = i64::MAX / 2;

pub(super) struct MinTree {
    /// Each node's minimum less its parent's, so the path to a leaf sums to its entry. The root is
    /// node 1 and the leaves are the second half.
    offsets: Vec<i64>,
}

impl MinTree {
    pub fn new(entries: impl ExactSizeIterator<Item = i64>) -> Self {
        let leaves = entries.len().next_power_of_two();
        let mut offsets = Vec::with_capacity(2 * leaves);
        offsets.resize(leaves, 0);
        offsets.extend(entries);
        offsets.resize(2 * leaves, TAKEN);
        let mut tree = Self { offsets };
        (1..leaves).rev().for_each(|node| tree.lift(node));
        tree
    }

    fn leaves(&self) -> usize {
        self.offsets.len() / 2
    }

    /// Restores the rule that the smaller child's offset is zero.
    fn lift(&mut self, node: usize) {
        let least = self.offsets[2 * node].min(self.offsets[2 * node + 1]);
        self.offsets[2 * node] -= least;
        self.offsets[2 * node + 1] -= least;
        self.offsets[node] += least;
    }

    pub fn add(&mut self, range: Range<usize>, amount: i64) {
        if range.is_empty() {
            return;
        }
        let (mut low, mut high) = (range.start + self.leaves(), range.end + self.leaves());
        let (mut left, mut right) = (low / 2, (high - 1) / 2);
        while low < high {
            if low % 2 == 1 {
                self.offsets[low] += amount;
            }
            if high % 2 == 1 {
                self.offsets[high - 1] += amount;
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
        while left > 0 {
            self.lift(left);
            if right != left {
                self.lift(right);
            }
            (left, right) = (left / 2, right / 2);
        }
    }

    /// Takes out each entry before position `end` that is at most `limit`, from left to right.
    pub fn take(&mut self, end: usize, limit: i64, found: &mut impl FnMut(usize)) {
        self.take_below(1, 0..self.leaves(), end, limit, found);
    }

    fn take_below(
        &mut self,
        node: usize,
        range: Range<usize>,
        end: usize,
        limit: i64,
        found: &mut impl FnMut(usize),
    ) {
        let limit = limit - self.offsets[node];
        if limit < 0 || range.start >= end {
            return;
        }
        if range.len() == 1 {
            self.offsets[node] += TAKEN;
            return found(range.start);
        }
        let middle = range.start.midpoint(range.end);
        self.take_below(2 * node, range.start..middle, end, limit, found);
        self.take_below(2 * node + 1, middle..range.end, end, limit, found);
        self.lift(node);
    }
}
