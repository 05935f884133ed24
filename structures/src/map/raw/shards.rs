//! The map's tables, their locks and its garbage.

use seniorobj::Patience;
use seniorobj::internal::{
    Area, Backoff, Depot, Dispose, Garbage, Lazy, Parts, RawLock, Root, dispose, prefetch_for_write,
};

use crate::sequential::{Array, Bucket, Entry, Hashed, Table};

pub(super) const SHARDS: usize = 16;

/// A rival has most likely moved on to another shard at once, so the spins are short.
const BACKOFF: Backoff = Backoff::of([2, 8, 64]);

pub(super) type ShardTable<K, V> = Table<Root, K, V>;

#[repr(C)]
pub(in crate::map) struct RawMap<K, V> {
    pub(super) depot: Depot<Entry<K, V>, (K, V)>,
    /// Apart from their locks, so that readers and writers share no cache line but the bucket's.
    pub(super) tables: [ShardTable<K, V>; SHARDS],
    /// Each is made by its shard's first write, and has the shard's length as its root.
    locks: [Lazy<ShardLock>; SHARDS],
    patience: Patience,
}

#[repr(align(64))]
struct ShardLock(RawLock);

/// One of a map's shards.
#[derive(Clone, Copy)]
pub(super) struct Shard(usize);

impl Shard {
    #[inline]
    pub(super) fn of(hash: Hashed) -> Self {
        Self(hash.shard() % SHARDS)
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..SHARDS).map(Self)
    }

    pub(super) fn next(self) -> Option<Self> {
        Self::all().nth(self.0 + 1)
    }

    #[inline]
    pub(super) fn area(self) -> Area {
        Area::part(self.0)
    }
}

/// All that an operation on one key can reach.
#[inline]
pub(super) fn area_of(hash: Hashed) -> Area {
    Area::class(Shard::of(hash).0, hash.tag())
}

/// How many of `entries` one shard should expect. Keys do not spread evenly, so this allows for a
/// few standard deviations.
pub(super) fn share_of(entries: usize) -> u64 {
    let mean = entries.div_ceil(SHARDS) as u64;
    (mean + 4 * mean.isqrt()).min(entries as u64)
}

impl<K, V> RawMap<K, V> {
    /// In the order of their kinds.
    const OWN_TYPES: &'static [Dispose] =
        &[dispose::<Entry<K, V>>, dispose::<Bucket<K, V>>, dispose::<Array<K, V>>];

    pub(in crate::map) const fn new() -> Self {
        Self {
            depot: Depot::new(Self::OWN_TYPES),
            tables: [const { Table::new(Root) }; SHARDS],
            locks: [const { Lazy::new() }; SHARDS],
            patience: Patience::DEFAULT,
        }
    }

    /// `None` if the memory cannot be had.
    pub(in crate::map) fn with_capacity(capacity: usize) -> Option<Self> {
        let mut map = Self::new();
        if capacity > 0 {
            let size = ShardTable::<K, V>::size_for(share_of(capacity), SHARDS)?;
            map.tables = std::array::from_fn(|_| Table::reserved(Root, size));
        }
        Some(map)
    }

    #[inline]
    pub(super) fn garbage(&self) -> &Garbage {
        self.depot.garbage()
    }

    /// Refuses a map from a copy of the crate with another layout.
    #[inline]
    pub(in crate::map) fn check_layout(&self) {
        self.garbage().home().check();
    }

    pub(in crate::map) fn set_patience(&mut self, patience: Patience) {
        self.check_layout();
        self.patience = patience;
        self.locks
            .iter_mut()
            .filter_map(Lazy::get_exclusive)
            .for_each(|lock| lock.0.patience = patience);
    }

    pub(in crate::map) fn patience(&self) -> Patience {
        self.check_layout();
        self.patience
    }

    #[inline]
    pub(super) fn table(&self, shard: Shard) -> &ShardTable<K, V> {
        &self.tables[shard.0]
    }

    /// The shard that is about to be written.
    #[inline]
    pub(super) fn parts(&self, shard: Shard) -> Parts<'_, ShardTable<K, V>> {
        let ShardLock(lock) = self.locks[shard.0].get_or_make(|| {
            let mut lock = RawLock::new().at(*self.garbage().home());
            (lock.patience, lock.backoff) = (self.patience, BACKOFF);
            ShardLock(lock)
        });
        prefetch_for_write(&lock.owner);
        Parts { lock, state: self.table(shard) }
    }

    /// The shard's length as of its latest commit, read without its lock.
    #[inline]
    pub(super) fn len_of(&self, shard: Shard) -> usize {
        self.check_layout();
        self.locks[shard.0].get().map_or(0, |lock| lock.0.owner.root() as usize)
    }

    /// Whether the shard is empty, and no removal is still on its way to a link.
    pub(super) fn is_plainly_empty(&self, shard: Shard) -> bool {
        self.garbage().home().check();
        self.locks[shard.0].get().is_none_or(|lock| lock.0.owner.idle_root() == Some(0))
    }

    pub(in crate::map) fn lens(&self) -> impl Iterator<Item = usize> {
        Shard::all().map(|shard| self.len_of(shard))
    }

    pub(in crate::map) fn reclaim(&self) {
        // Each destructor may remove another entry.
        self.depot.reclaim(self.lens().sum());
    }

    pub(in crate::map) fn into_entries(self) -> Vec<Entry<K, V>> {
        let mut entries = Vec::with_capacity(self.lens().sum());
        self.tables.into_iter().for_each(|mut table| table.dismantle(&mut entries));
        entries
    }
}
