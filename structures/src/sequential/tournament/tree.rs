//! Where a tournament's nodes lie. Level zero has the leaves, and the children of node `n` are the
//! nodes from `n * SEATS` on, one level down.

use std::marker::PhantomData;

use seniorobj::Stale;
use seniorobj::internal::{Bits, Lazy, Parcel, RawTx, Register, Word};

use super::order::{Order, SEATS};
use crate::arena::Arena;

pub(super) const LEVELS: usize = 8;

/// A key and its item.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pair {
    pub(crate) key: Parcel,
    pub(crate) item: Parcel,
}

/// One word for each seat. A node has a row for each word of a key, and a leaf for each word of an
/// item too. Only its first row uses the other fields.
struct Row {
    order: Word,
    next_with_room: Word,
    seats: [Word; SEATS],
}

impl Default for Row {
    fn default() -> Self {
        let order = Word::new(Order::EMPTY.0);
        Self { order, next_with_room: Word::default(), seats: Default::default() }
    }
}

/// Rows are allocated this many at a time, so that one look-up tends to find all of a node's.
const BLOCK: usize = 4;

type Level = Arena<[Row; BLOCK]>;

/// The rows of `level` from `row` to the end of its block.
#[inline]
fn rows_from(level: &Level, row: usize) -> &[Row] {
    &level.at(row / BLOCK)[row % BLOCK..]
}

/// Nodes for the parcels of `K`s and `T`s.
pub(super) struct Tree<K, T> {
    levels: Lazy<[Level; LEVELS]>,
    types: Invariant<(K, T)>,
}

type Invariant<T> = PhantomData<fn(T) -> T>;

impl<K, T> Tree<K, T> {
    const KEY_WORDS: usize = Parcel::width::<K>();
    const ITEM_WORDS: usize = Parcel::width::<T>();

    pub(super) const fn new() -> Self {
        Self { levels: Lazy::new(), types: PhantomData }
    }

    /// With the nodes for `capacity` entries, or `None` if their memory cannot be had.
    pub(super) fn with_capacity(capacity: usize) -> Option<Self> {
        let (mut levels, mut nodes) = (no_levels(), capacity);
        for (level, rows) in levels.iter_mut().enumerate() {
            nodes = nodes.div_ceil(SEATS);
            *rows = Arena::with_reserved((nodes * Self::rows_per_node(level)).div_ceil(BLOCK))?;
            if nodes <= 1 {
                break;
            }
        }
        let tree = Self::new();
        tree.levels.get_or_make(|| levels);
        Some(tree)
    }

    #[inline]
    fn rows_per_node(level: usize) -> usize {
        (Self::KEY_WORDS + if level == 0 { Self::ITEM_WORDS } else { 0 }).max(1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn node(&self, level: usize, index: usize) -> Node<'_, K, T> {
        let rows = &self.levels.get_or_make(no_levels)[level];
        let first_rows = rows_from(rows, index * Self::rows_per_node(level));
        Node { rows, first_rows, level, index, types: PhantomData }
    }

    /// Every entry, while no call can be under way.
    pub(super) fn pairs(&mut self) -> impl Iterator<Item = Pair> {
        let rows = self.levels.get().map(|levels| &levels[0]);
        let leaves = (0..).map_while(move |index| {
            let row = move |row| {
                let row = index * Self::rows_per_node(0) + row;
                Some(&rows?.get(row / BLOCK)?[row % BLOCK])
            };
            Some((Order(row(0)?.order.applied()), row))
        });
        leaves.flat_map(|(order, row)| {
            (0..order.len()).map(move |rank| {
                let word = |index| {
                    let row: &Row = row(index).expect("a taken seat has been written");
                    row.seats[order.seat_at(rank)].applied_bits()
                };
                let mut entry = Pair::default();
                let key = entry.key.0.iter_mut().take(Self::KEY_WORDS);
                let words = key.chain(entry.item.0.iter_mut().take(Self::ITEM_WORDS));
                words.enumerate().for_each(|(index, bits)| *bits = word(index));
                entry
            })
        })
    }
}

fn no_levels() -> [Level; LEVELS] {
    [const { Arena::new() }; LEVELS]
}

/// A leaf, whose seats hold entries, or a branch, whose seats stand for its children.
pub(super) struct Node<'s, K, T> {
    rows: &'s Level,
    first_rows: &'s [Row],
    pub(super) level: usize,
    pub(super) index: usize,
    types: PhantomData<Tree<K, T>>,
}

impl<'s, K, T> Node<'s, K, T> {
    #[inline]
    pub(super) fn order(&self, tx: &mut RawTx<'s>) -> Result<Order, Stale> {
        self.first_rows[0].order.get(tx).map(Order)
    }

    #[inline]
    pub(super) fn set_order(&self, tx: &mut RawTx<'s>, order: Order) {
        self.first_rows[0].order.set(tx, order.0);
    }

    /// A leaf's link in the list of those that have room.
    #[inline]
    pub(super) fn next_with_room(&self) -> &'s Word {
        &self.first_rows[0].next_with_room
    }

    #[inline]
    pub(super) fn key(&self, tx: &mut RawTx<'s>, seat: usize) -> Result<Parcel, Stale> {
        self.read(tx, seat, 0, Tree::<K, T>::KEY_WORDS)
    }

    #[inline]
    pub(super) fn set_key(&self, tx: &mut RawTx<'s>, seat: usize, key: Parcel) {
        self.write(tx, seat, 0, &key.0[..Tree::<K, T>::KEY_WORDS]);
    }

    #[inline]
    pub(super) fn item(&self, tx: &mut RawTx<'s>, seat: usize) -> Result<Parcel, Stale> {
        self.read(tx, seat, Tree::<K, T>::KEY_WORDS, Tree::<K, T>::ITEM_WORDS)
    }

    #[inline]
    pub(super) fn set_item(&self, tx: &mut RawTx<'s>, seat: usize, item: Parcel) {
        self.write(tx, seat, Tree::<K, T>::KEY_WORDS, &item.0[..Tree::<K, T>::ITEM_WORDS]);
    }

    #[inline]
    fn read(
        &self,
        tx: &mut RawTx<'s>,
        seat: usize,
        from_row: usize,
        words: usize,
    ) -> Result<Parcel, Stale> {
        let mut parcel = Parcel::default();
        for (index, word) in parcel.0[..words].iter_mut().enumerate() {
            *word = self.cell(from_row + index, seat).bits(tx)?;
        }
        Ok(parcel)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&self, tx: &mut RawTx<'s>, seat: usize, from_row: usize, words: &[Bits]) {
        for (index, &word) in words.iter().enumerate() {
            self.cell(from_row + index, seat).set_bits(tx, word);
        }
    }

    #[inline]
    fn cell(&self, row: usize, seat: usize) -> &'s Word {
        let in_next_block = || Self::later_row(self.rows, self.level, self.index, row);
        &self.first_rows.get(row).unwrap_or_else(in_next_block).seats[seat]
    }

    #[inline(never)]
    fn later_row(rows: &'s Level, level: usize, index: usize, row: usize) -> &'s Row {
        &rows_from(rows, index * Tree::<K, T>::rows_per_node(level) + row)[0]
    }
}
