//! A priority queue as a tournament, shaped by the fact that a store costs far more than a load.
//!
//! An entry stays in the seat of a leaf where it was put. Each node ranks its seats in one word, so
//! following the first seats down from the top leads to the greatest key. A branch keeps a copy of
//! each child's greatest key, *except its first child's*. So a pop stores nothing in a branch whose
//! first child stays ahead, and a push stores nothing above the first node where it does not win.
//!
//! Whatever the comparisons say, a branch ranks just the children that have entries, and each copy
//! is that of an entry which is still there.

mod order;
mod streak;
mod summary;
mod tree;

use std::collections::BinaryHeap;
use std::hint::select_unpredictable;

use order::{Order, SEATS};
use seniorobj::Stale;
use seniorobj::internal::{Parcel, RawTx, Register, Root};
use streak::Streak;
use summary::Summary;
pub(crate) use tree::Pair;
use tree::{LEVELS, Node, Tree};

const MOST_ENTRIES: usize = SEATS.pow(LEVELS as u32);

/// Whether one key is greater than another. It sees only keys that its user has given.
pub(crate) trait Beats: Fn(Parcel, Parcel) -> bool + Copy {}

impl<F: Fn(Parcel, Parcel) -> bool + Copy> Beats for F {}

/// Holds the parcels of keys `K` and items `T`, and owns neither. It uses its lock's root.
pub(crate) struct Tournament<K, T> {
    tree: Tree<K, T>,
    streak: Streak,
}

impl<K, T> Tournament<K, T> {
    pub(crate) const fn new() -> Self {
        Self { tree: Tree::new(), streak: Streak::new() }
    }

    /// With the memory for `capacity` entries, or `None` if that cannot be had.
    pub(crate) fn with_capacity(capacity: usize) -> Option<Self> {
        let tree = (capacity <= MOST_ENTRIES).then(|| Tree::with_capacity(capacity))??;
        Some(Self { tree, streak: Streak::new() })
    }

    /// The length as of a root. That changes with the commit, where each operation takes effect.
    #[inline]
    pub(crate) fn len(&self, root: u64) -> usize {
        Summary::unpack(root).len
    }

    /// Every entry, in no particular order.
    pub(crate) fn pairs(&mut self) -> impl Iterator<Item = Pair> {
        self.tree.pairs()
    }

    /// Every entry, greatest first. Pushed in this order, none beats another.
    pub(crate) fn ranked<O: Ord>(&mut self, open: impl Fn(Parcel) -> O) -> Vec<Pair> {
        let pairs = Vec::from_iter(self.pairs());
        // A slice's `sort` may panic on an inconsistent `Ord`.
        let keys = BinaryHeap::from_iter(pairs.iter().map(|pair| open(pair.key)).zip(0_usize..));
        keys.into_sorted_vec().iter().rev().map(|&(_, index)| pairs[index]).collect()
    }

    /// The greatest key.
    #[inline]
    pub(crate) fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Parcel>, Stale> {
        let summary = Summary::unpack(Root.get(tx)?);
        (summary.len > 0).then(|| self.greatest_under(tx, summary.top, 0)).transpose()
    }

    #[inline]
    pub(crate) fn push<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        Pair { key, item }: Pair,
        beats: impl Beats,
    ) -> Result<(), Stale> {
        let mut summary = Summary::unpack(Root.get(tx)?);
        if summary.with_room == 0 {
            summary = tx.aside(move |tx| self.open_leaf(tx, summary))?;
        }
        let leaf = self.tree.node(0, summary.with_room as usize - 1);
        let order = leaf.order(tx)?;
        let (seat, rank) = (order.vacancy(), rank_for(tx, &leaf, order, 0, key, beats)?);
        let order = order.with(seat, rank);
        if order.is_full() {
            summary.with_room = leaf.next_with_room().get(tx)?;
        }
        if rank == 0 {
            summary.has_streak = false;
            let (index, top) = (leaf.index, summary.top);
            tx.aside(|tx| self.promote(tx, index, top, key, beats))?;
        }
        leaf.set_key(tx, seat, key);
        leaf.set_item(tx, seat, item);
        leaf.set_order(tx, order);
        Root.set(tx, Summary { len: summary.len + 1, ..summary }.pack());
        Ok(())
    }

    /// Takes the entry with the greatest key, if that key `is_wanted`.
    #[inline]
    pub(crate) fn pop_if<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        is_wanted: impl FnOnce(Parcel) -> bool,
        beats: impl Beats,
    ) -> Result<Option<Pair>, Stale> {
        let mut summary = Summary::unpack(Root.get(tx)?);
        if summary.len == 0 {
            return Ok(None);
        }
        let best = match summary.has_streak {
            true => self.streak.leaf(tx)?,
            false => self.best_leaf_under(tx, summary.top, 0)?,
        };
        let leaf = self.tree.node(0, best);
        let order = leaf.order(tx)?;
        let key = leaf.key(tx, order.seat_at(0))?;
        if !is_wanted(key) {
            return Ok(None);
        }
        let (item, rest) = (leaf.item(tx, order.seat_at(0))?, order.without_first());
        let next = rest.first().map(|seat| leaf.key(tx, seat)).transpose()?;
        summary.has_streak = match next {
            Some(next) if summary.has_streak && !beats(self.streak.rival::<K>(tx)?, next) => true,
            _ => tx.aside(move |tx| self.demote(tx, best, summary.top, next, beats))?,
        };
        if order.is_full() {
            summary = note_room(tx, &leaf, summary)?;
        }
        leaf.set_order(tx, rest);
        summary.len -= 1;
        // Every node is empty again, so the tree can start over from one leaf.
        Root.set(tx, if summary.len == 0 { Summary::default() } else { summary }.pack());
        Ok(Some(Pair { key, item }))
    }

    /// Brings the next leaf into use, under a new top if the old one has no seat for it.
    fn open_leaf<'s>(&'s self, tx: &mut RawTx<'s>, mut summary: Summary) -> Result<Summary, Stale> {
        assert!(summary.len < MOST_ENTRIES, "priority queue capacity overflow");
        if summary.len == SEATS.pow(summary.top as u32 + 1) {
            summary.top += 1;
            self.tree.node(summary.top, 0).set_order(tx, Order::EMPTY.with(0, 0));
        }
        note_room(tx, &self.tree.node(0, summary.len / SEATS), summary)
    }

    /// Tells the branches above a leaf that its greatest key has risen to `key`.
    fn promote<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        mut index: usize,
        top: usize,
        key: Parcel,
        beats: impl Beats,
    ) -> Result<(), Stale> {
        for level in 1..top + 1 {
            let (branch, seat) = (self.tree.node(level, index / SEATS), index % SEATS);
            index = branch.index;
            let order = branch.order(tx)?;
            if order.first() == Some(seat) {
                continue;
            }
            let others = order.without(seat);
            if let Some(leader) = others.first() {
                let rank = rank_for(tx, &branch, others, 1, key, beats)?;
                let to_beat =
                    (rank == 1).then(|| self.greatest_under(tx, level - 1, index * SEATS + leader));
                let Some(beaten) = to_beat.transpose()?.filter(|&other| beats(key, other)) else {
                    branch.set_key(tx, seat, key);
                    branch.set_order(tx, others.with(seat, rank));
                    break;
                };
                branch.set_key(tx, leader, beaten);
            }
            branch.set_order(tx, others.with(seat, 0));
        }
        Ok(())
    }

    /// Tells the branches above the best leaf that its greatest key has fallen to `best`. Returns
    /// whether that begins a streak.
    fn demote<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        leaf: usize,
        top: usize,
        mut best: Option<Parcel>,
        beats: impl Beats,
    ) -> Result<bool, Stale> {
        let (mut index, mut stays_ahead, mut rival) = (leaf, true, None);
        for level in 1..top + 1 {
            index /= SEATS;
            let branch = self.tree.node(level, index);
            let order = branch.order(tx)?;
            let (seat, others) = (order.seat_at(0), order.without_first());
            let second = others.first().map(|seat| branch.key(tx, seat)).transpose()?;
            match (best, second) {
                (None, _) => branch.set_order(tx, others),
                (Some(key), Some(second)) if beats(second, key) => {
                    let rank = rank_for(tx, &branch, others, 1, key, beats)?;
                    branch.set_key(tx, seat, key);
                    branch.set_order(tx, others.with(seat, rank));
                }
                (_, Some(second)) if stays_ahead && rival.is_none_or(|old| beats(second, old)) => {
                    rival = Some(second);
                    continue;
                }
                _ => continue,
            }
            (best, stays_ahead, rival) = (second, false, None);
        }
        Ok(rival.map(|rival| self.streak.begin::<K>(tx, leaf, rival)).is_some())
    }

    /// Follows the first seats down from a node that has entries.
    #[inline]
    fn best_leaf_under<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        level: usize,
        mut index: usize,
    ) -> Result<usize, Stale> {
        for level in (1..level + 1).rev() {
            index = index * SEATS + self.tree.node(level, index).order(tx)?.seat_at(0);
        }
        Ok(index)
    }

    fn greatest_under<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        level: usize,
        index: usize,
    ) -> Result<Parcel, Stale> {
        let leaf = self.tree.node(0, self.best_leaf_under(tx, level, index)?);
        let seat = leaf.order(tx)?.seat_at(0);
        leaf.key(tx, seat)
    }
}

/// Puts `leaf` first in the list of those with room.
#[cfg_attr(not(debug_assertions), inline(always))]
fn note_room<'s, K, T>(
    tx: &mut RawTx<'s>,
    leaf: &Node<'s, K, T>,
    summary: Summary,
) -> Result<Summary, Stale> {
    // While pushes and pops alternate, the link is right from last time.
    if leaf.next_with_room().get(tx)? != summary.with_room {
        leaf.next_with_room().set(tx, summary.with_room);
    }
    Ok(Summary { with_room: leaf.index as u64 + 1, ..summary })
}

/// Where `key` belongs in `order`, from rank `low` on. The last place is tried first, since a new
/// deadline tends to be the latest.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rank_for<'s, K, T>(
    tx: &mut RawTx<'s>,
    node: &Node<'s, K, T>,
    order: Order,
    mut low: usize,
    key: Parcel,
    beats: impl Beats,
) -> Result<usize, Stale> {
    let mut high = order.len();
    if low == high || !beats(key, node.key(tx, order.seat_at(high - 1))?) {
        return Ok(high);
    }
    high -= 1;
    while low < high {
        let middle = low.midpoint(high);
        let is_ahead = beats(key, node.key(tx, order.seat_at(middle))?);
        (low, high) = select_unpredictable(is_ahead, (low, middle), (middle + 1, high));
    }
    Ok(low)
}
