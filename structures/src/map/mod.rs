mod alter;
mod capacity;
mod compute;
mod entry;
mod iter;
mod operations;
mod raw;
mod reference;
#[cfg(feature = "serde")]
mod serde;
mod whole;

use std::fmt;
use std::hash::{BuildHasher, Hash, RandomState};
use std::panic::{RefUnwindSafe, UnwindSafe};

pub use compute::Compute;
pub use entry::HashMapEntry;
pub use iter::{HashMapIntoIter, Iter, Keys};
pub use raw::Operation;
use raw::{Cursor, RawMap};
pub use reference::{KeyRef, OccupiedError, Ref};
use seniorobj::Patience;

/// A wait-free hash map.
///
/// Each operation on one key is linearizable. Reads never wait or help. Writes take the lock of
/// one of 16 shards, which grow and shrink a few buckets at a time, so no write rehashes the map.
///
/// Entries never change in place: a write makes a new one, and a [`Ref`] to the old one stays
/// good. The write drops the old one, or the `Ref` that it returns does, unless another thread is
/// reading it: see [`reclaim`](Self::reclaim).
///
/// If `Hash`, `Eq` or a closure panics, the operation has no effect and the panic reaches its
/// caller. A hasher that gives `n` keys the same hash makes each call on them take about `n`
/// steps, and so too each write that helps one. Memory stays proportional to the entries.
///
/// ```
/// let counts = seniorobj_collections::HashMap::new();
/// std::thread::scope(|threads| {
///     for _ in 0..4 {
///         threads.spawn(|| drop(counts.upsert("hits", |n| n.map_or(1, |n| n + 1))));
///     }
/// });
/// assert_eq!(*counts.get("hits").unwrap(), 4);
/// ```
#[repr(C)]
pub struct HashMap<K, V, S = RandomState> {
    raw: RawMap<K, V>,
    hasher: S,
}

impl<K, V> HashMap<K, V> {
    /// An empty map. It allocates nothing.
    ///
    /// ```
    /// assert!(seniorobj_collections::HashMap::<u8, u8>::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty map with buckets for about `capacity` entries.
    ///
    /// # Panics
    ///
    /// If that capacity cannot be allocated.
    ///
    /// ```
    /// assert!(seniorobj_collections::HashMap::<u8, u8>::with_capacity(200).is_empty());
    /// ```
    #[track_caller]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_and_hasher(capacity, RandomState::new())
    }
}

impl<K, V, S> HashMap<K, V, S> {
    /// An empty map that hashes with `hasher`. It allocates nothing.
    ///
    /// ```
    /// use seniorobj_collections::HashMap;
    /// use std::hash::{BuildHasherDefault, DefaultHasher};
    ///
    /// static PORTS: HashMap<&str, u16, BuildHasherDefault<DefaultHasher>> =
    ///     HashMap::with_hasher(BuildHasherDefault::new());
    /// assert!(PORTS.insert("http", 80).is_none());
    /// ```
    pub const fn with_hasher(hasher: S) -> Self {
        Self { raw: RawMap::new(), hasher }
    }

    /// An empty map with buckets for about `capacity` entries, that hashes with `hasher`.
    ///
    /// # Panics
    ///
    /// If that capacity cannot be allocated.
    ///
    /// ```
    /// let hasher = std::hash::RandomState::new();
    /// let map = seniorobj_collections::HashMap::with_capacity_and_hasher(200, hasher);
    /// assert!(map.insert(1, 1).is_none());
    /// ```
    #[track_caller]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self { raw: RawMap::with_capacity(capacity).expect("map capacity is too large"), hasher }
    }

    /// Sets how long writes try before they take a ticket.
    ///
    /// ```
    /// use seniorobj_collections::{HashMap, Patience};
    ///
    /// let map = HashMap::<u8, u8>::new().with_patience(Patience::ZERO);
    /// assert_eq!(map.patience(), Patience::ZERO);
    /// ```
    #[must_use]
    pub fn with_patience(mut self, patience: Patience) -> Self {
        self.raw.set_patience(patience);
        self
    }

    /// How long writes try before they take a ticket.
    ///
    /// ```
    /// use seniorobj_collections::{HashMap, Patience};
    ///
    /// assert_eq!(HashMap::<u8, u8>::new().patience(), Patience::DEFAULT);
    /// ```
    pub fn patience(&self) -> Patience {
        self.raw.patience()
    }

    /// The map's hasher.
    ///
    /// ```
    /// use std::hash::BuildHasher;
    ///
    /// let map = seniorobj_collections::HashMap::<u8, u8>::new();
    /// assert_eq!(map.hasher().hash_one(1), map.hasher().hash_one(1));
    /// ```
    pub fn hasher(&self) -> &S {
        self.raw.check_layout();
        &self.hasher
    }

    /// The number of entries.
    ///
    /// It is exact while nobody writes. Otherwise it counts every key that is present throughout
    /// the call, no key that is absent throughout, and any other key at most once.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::HashMap::from([(1, 'a'), (2, 'b')]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.raw.lens().sum()
    }

    /// Whether [`len`](Self::len) would be zero.
    ///
    /// ```
    /// assert!(!seniorobj_collections::HashMap::from([(1, 'a')]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.raw.lens().all(|len| len == 0)
    }

    /// The entries, in no particular order. It never waits, helps or blocks a writer.
    ///
    /// This is not a snapshot. A key that is present from start to end is yielded exactly once,
    /// even if the map grows, with a value that it had at some time in between. Any other key may be
    /// yielded or not, at most once for each time that it comes into the map.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// for entry in map.iter() {
    ///     assert_eq!(entry.pair(), (&1, &'a'));
    /// }
    /// ```
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(Cursor::new(&self.raw))
    }

    /// The keys, with the promises of [`iter`](Self::iter).
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!(Vec::from_iter(map.keys().map(|key| *key)), [1]);
    /// ```
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys(self.iter())
    }

    /// The values, with the promises of [`iter`](Self::iter).
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!(Vec::from_iter(map.values().map(|value| *value)), ['a']);
    /// ```
    pub fn values(&self) -> Iter<'_, K, V> {
        self.iter()
    }

    /// Drops the removed and replaced entries that nobody is reading any more.
    ///
    /// These are the entries that somebody was still reading when they were taken out. Later writes
    /// drop them a few at a time, and dropping the map drops them all. See
    /// [`SeniorLock::reclaim`](crate::SeniorLock::reclaim).
    ///
    /// ```
    /// let session = std::sync::Arc::new(());
    /// let map = seniorobj_collections::HashMap::from([(1, session.clone())]);
    /// let reader = map.get(&1);
    /// map.remove(&1);
    /// drop(reader);
    /// map.reclaim();
    /// assert_eq!(std::sync::Arc::strong_count(&session), 1);
    /// ```
    pub fn reclaim(&self) {
        self.raw.reclaim();
    }
}

// An operation that panics has no effect.
impl<K, V, S: UnwindSafe> UnwindSafe for HashMap<K, V, S> {}
impl<K, V, S: RefUnwindSafe> RefUnwindSafe for HashMap<K, V, S> {}

impl<K, V, S: Default> Default for HashMap<K, V, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for HashMap<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut map = f.debug_map();
        self.iter().for_each(|entry| _ = map.entry(entry.key(), entry.value()));
        map.finish()
    }
}

impl<K, V, S> Extend<(K, V)> for HashMap<K, V, S>
where
    K: Hash + Eq + Send + Sync,
    V: Send + Sync,
    S: BuildHasher,
{
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        <&Self>::extend(&mut &*self, entries);
    }
}

impl<K, V, S: Default> FromIterator<(K, V)> for HashMap<K, V, S>
where
    Self: Extend<(K, V)>,
{
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K, V, const N: usize> From<[(K, V); N]> for HashMap<K, V>
where
    Self: Extend<(K, V)>,
{
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}
