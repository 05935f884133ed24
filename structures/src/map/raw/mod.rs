//! The sharded table under [`HashMap`](super::HashMap).
//!
//! The invariant: an entry is read only under a pin that began before the entry was retired, and
//! only while the map is borrowed. All shards retire to the map's one garbage.

mod read;
mod write;

use std::marker::PhantomData;
use std::ptr::NonNull;

pub(super) use read::Cursor;
use seniorobj::internal::{
    Backoff, Garbage, Lazy, Pin, Root, parts, prefetch_for_write, set_backoff,
};
use seniorobj::{Patience, SeniorObj};

use crate::sequential::{Entry, Hashed, Table};

const SHARDS: usize = 32;

type ShardTable<K, V> = Table<Root, K, V>;
type Shard<K, V> = SeniorObj<ShardTable<K, V>>;

/// A rival has most likely moved on to another shard at once, so the spins are short.
fn new_shard<K, V>(table: ShardTable<K, V>) -> Shard<K, V> {
    let mut shard = SeniorObj::new(table);
    set_backoff(&mut shard, Backoff([2, 8, 64]));
    shard
}

pub(super) struct RawMap<K, V> {
    shards: [Lazy<Shard<K, V>>; SHARDS],
    garbage: Garbage,
    patience: Patience,
}

/// An entry and the pin that keeps it.
pub(super) struct Pinned<'m, K, V> {
    entry: NonNull<Entry<K, V>>,
    pin: Pin,
    map: PhantomData<&'m RawMap<K, V>>,
}

impl<'m, K, V> Pinned<'m, K, V> {
    /// # Safety
    ///
    /// `entry` belongs to a map that is borrowed for `'m`, and was not retired before `pin` began.
    #[inline]
    unsafe fn new(entry: NonNull<Entry<K, V>>, pin: Pin) -> Self {
        Self { entry, pin, map: PhantomData }
    }

    #[inline]
    pub(super) fn entry(&self) -> &Entry<K, V> {
        // SAFETY: the contract of `new`.
        unsafe { self.entry.as_ref() }
    }
}

impl<K, V> RawMap<K, V> {
    pub(super) const fn new() -> Self {
        let shards = [const { Lazy::new() }; SHARDS];
        Self { shards, garbage: Garbage::new(), patience: Patience::DEFAULT }
    }

    /// `None` if the memory cannot be had.
    pub(super) fn with_capacity(capacity: usize) -> Option<Self> {
        let map = Self::new();
        if capacity > SHARDS {
            // Keys do not spread evenly, so allow for a few standard deviations.
            let mean = capacity.div_ceil(SHARDS);
            let buckets = ShardTable::<K, V>::buckets_for(mean + 4 * mean.isqrt(), SHARDS)?;
            for shard in &map.shards {
                shard.get_or_make(|| new_shard(Table::with_buckets(Root, buckets)));
            }
        }
        Some(map)
    }

    pub(super) fn set_patience(&mut self, patience: Patience) {
        self.patience = patience;
        for shard in &mut self.shards {
            if let Some(made) = shard.take() {
                shard.get_or_make(|| made.with_patience(patience));
            }
        }
    }

    pub(super) fn patience(&self) -> Patience {
        self.patience
    }

    /// The shard that is about to be written.
    #[inline]
    fn shard(&self, hash: Hashed) -> &Shard<K, V> {
        let shard = self.shards[hash.shard() % SHARDS]
            .get_or_make(|| new_shard(Table::new(Root)).with_patience(self.patience));
        prefetch_for_write(parts(shard).lock);
        shard
    }

    /// Each shard's length, read without its lock.
    pub(super) fn lens(&self) -> impl Iterator<Item = usize> {
        self.shards
            .iter()
            .filter_map(Lazy::get)
            .map(|shard| parts(shard).lock.owner.root() as usize)
    }

    pub(super) fn reclaim(&self) {
        self.garbage.reclaim();
    }

    pub(super) fn into_entries(self) -> Vec<Box<Entry<K, V>>> {
        let shards = self.shards.into_iter().filter_map(|mut shard| shard.take());
        shards.flat_map(|shard| shard.into_inner().dismantle()).collect()
    }
}
