//! Reads that go around the locks: they write nothing but their pin, and never wait or help.
//!
//! A change to a key is one store to one link, so a read that finds the key saw its value of that
//! moment. A read that misses may have been overtaken by a split, which announces the new bucket
//! before it empties the old links. So the reader checks the table's shape again, and follows. An
//! address has 32 bits and each split uses up one, which bounds the repeats.

use std::ptr::NonNull;

use seniorobj::Stale;
use seniorobj::internal::{Direct, Pin, parts};

use super::{Pinned, RawMap, SHARDS, ShardTable};
use crate::sequential::{Entry, Hashed, Shape};

const DIRECT: &str = "a direct read cannot fail";

impl<K, V> RawMap<K, V> {
    #[inline]
    fn view<'s>(&'s self, pin: &'s Pin) -> Direct<'s> {
        // SAFETY: the map, and so its garbage, is borrowed for `'s`.
        unsafe { Direct::new(pin) }
    }

    #[inline]
    fn table(&self, shard: usize) -> Option<&ShardTable<K, V>> {
        self.shards[shard].get().map(|shard| parts(shard).state)
    }

    #[inline]
    pub(in crate::map) fn get(
        &self,
        hash: Hashed,
        is_key: impl Fn(&K) -> bool,
    ) -> Option<Pinned<'_, K, V>> {
        let table = self.table(hash.shard() % SHARDS)?;
        let pin = Pin::new();
        let entry = NonNull::from(find(table, &mut self.view(&pin), hash, is_key).expect(DIRECT)?);
        // SAFETY: it was in the table after the pin began.
        Some(unsafe { Pinned::new(entry, pin) })
    }
}

#[inline]
fn find<'s, K, V>(
    table: &'s ShardTable<K, V>,
    view: &mut Direct<'s>,
    hash: Hashed,
    is_key: impl Fn(&K) -> bool,
) -> Result<Option<&'s Entry<K, V>>, Stale> {
    let shape = table.shape(view)?;
    match table.get(view, shape, hash, |entry| is_key(entry.key.get()))? {
        None if table.shape(view)? != shape => follow_splits(table, view, shape, hash, is_key),
        found => Ok(found),
    }
}

#[cold]
fn follow_splits<'s, K, V>(
    table: &'s ShardTable<K, V>,
    view: &mut Direct<'s>,
    mut searched: Shape,
    hash: Hashed,
    is_key: impl Fn(&K) -> bool,
) -> Result<Option<&'s Entry<K, V>>, Stale> {
    loop {
        let shape = table.shape(view)?;
        if shape.home(hash.address()) == searched.home(hash.address()) {
            return Ok(None);
        }
        if let Some(entry) = table.get(view, shape, hash, |entry| is_key(entry.key.get()))? {
            return Ok(Some(entry));
        }
        searched = shape;
    }
}

/// Walks a map one bucket at a time, and is pinned only while it has entries in hand.
///
/// It visits addresses in the order of their reversed bits. In that order a bucket is one interval
/// and a split cuts an interval in two, so growth never moves a key across the cursor.
pub(in crate::map) struct Cursor<'m, K, V> {
    map: &'m RawMap<K, V>,
    shard: usize,
    /// The first address of the next bucket.
    address: u32,
    in_hand: Vec<Pinned<'m, K, V>>,
}

impl<'m, K, V> Cursor<'m, K, V> {
    pub(in crate::map) fn new(map: &'m RawMap<K, V>) -> Self {
        Self { map, shard: 0, address: 0, in_hand: Vec::new() }
    }

    /// Takes the next bucket's entries in hand, and returns the address bits that they share.
    fn read_bucket(&mut self, table: &ShardTable<K, V>) -> Result<u32, Stale> {
        let pin = Pin::new();
        let view = &mut self.map.view(&pin);
        loop {
            let shape = table.shape(view)?;
            table.for_each_in(view, shape, shape.home(self.address), |entry| {
                // SAFETY: it was in the table after the pin began.
                self.in_hand.push(unsafe { Pinned::new(entry.into(), pin.clone()) });
            })?;
            let mask = shape.mask(self.address);
            if table.shape(view)?.mask(self.address) == mask {
                return Ok(mask);
            }
            self.in_hand.clear();
        }
    }
}

impl<'m, K, V> Iterator for Cursor<'m, K, V> {
    type Item = Pinned<'m, K, V>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.in_hand.is_empty() && self.shard < SHARDS {
            let table = self.map.table(self.shard);
            let mask = table.map_or(0, |table| self.read_bucket(table).expect(DIRECT));
            let (next, finished) = (self.address | !mask).reverse_bits().overflowing_add(1);
            self.address = next.reverse_bits();
            self.shard += usize::from(finished);
        }
        self.in_hand.pop()
    }
}
