use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::Deref;
use std::{error, fmt};

use equivalent::Equivalent;

use super::entry::Entry;
use super::lending::Lending;
use super::reference::Ref;
use super::try_result::TryResult;
use crate::compat::forward::stand_in;
use crate::{HashMap, Iter};

/// A [`HashMap`] with the signatures of dashmap's map. It dereferences to one for all other methods.
///
/// A reader may still be using a value that a write takes out, so the writer cannot always have it.
/// What `insert`, `remove` and `remove_if` return therefore depends on the types:
///
/// | Types | `insert` | `remove`, `remove_if` |
/// |---|---|---|
/// | `K` and `V` are `Clone` | `V` | `(K, V)` |
/// | only `K` is | a [`Ref`](crate::Ref) | `(K, Ref)`, from [`Lending`] |
/// | `K` is not | a `Ref` | a `Ref` |
///
/// If the types are still to be inferred at such a call, the compiler takes the first row.
///
/// ```
/// use seniorobj_collections::compat::dashmap::DashMap;
/// use std::sync::Mutex;
///
/// let plain = DashMap::from([(1, 'a')]);
/// assert_eq!(plain.remove(&1), Some((1, 'a')));
///
/// let locked = DashMap::from([(1, Mutex::new('a'))]);
/// let (key, value) = locked.remove(&1).unwrap();
/// assert_eq!((key, *value.lock().unwrap()), (1, 'a'));
/// ```
#[repr(transparent)]
pub struct DashMap<K, V, S = RandomState> {
    pub(super) next: Lending<K, V, S>,
}

stand_in!(
    DashMap<K, V> of (K, V),
    next.map: HashMap<K, V, S>,
    "seniorobj_collections::compat::dashmap::DashMap::<u8, u8>"
);

impl<K, V> DashMap<K, V> {
    /// The same as [`new`](Self::new). The number of shards is fixed.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert!(DashMap::<u8, u8>::with_shard_amount(32).is_empty());
    /// ```
    pub fn with_shard_amount(_shard_amount: usize) -> Self {
        Self::new()
    }

    /// The same as [`with_capacity`](Self::with_capacity).
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert!(DashMap::<u8, u8>::with_capacity_and_shard_amount(99, 32).capacity() >= 99);
    /// ```
    #[track_caller]
    pub fn with_capacity_and_shard_amount(capacity: usize, _shard_amount: usize) -> Self {
        Self::with_capacity(capacity)
    }
}

impl<K, V, S> DashMap<K, V, S> {
    pub(super) const fn around(map: HashMap<K, V, S>) -> Self {
        Self { next: Lending { map } }
    }

    /// The same as [`with_hasher`](Self::with_hasher).
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let map = DashMap::<u8, u8>::with_hasher_and_shard_amount(Default::default(), 32);
    /// assert!(map.is_empty());
    /// ```
    pub const fn with_hasher_and_shard_amount(hasher: S, _shard_amount: usize) -> Self {
        Self::with_hasher(hasher)
    }

    /// The same as [`with_capacity_and_hasher`](Self::with_capacity_and_hasher).
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let hasher = std::hash::RandomState::new();
    /// let map = DashMap::<u8, u8>::with_capacity_and_hasher_and_shard_amount(99, hasher, 32);
    /// assert!(map.capacity() >= 99);
    /// ```
    #[track_caller]
    pub fn with_capacity_and_hasher_and_shard_amount(
        capacity: usize,
        hasher: S,
        _shard_amount: usize,
    ) -> Self {
        Self::with_capacity_and_hasher(capacity, hasher)
    }
}

impl<K: Hash + Eq, V, S: BuildHasher> DashMap<K, V, S> {
    /// The entry for `key`. It is linearizable, and never waits or helps.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert_eq!(*DashMap::from([(1, 'a')]).get(&1).unwrap(), 'a');
    /// ```
    #[inline]
    pub fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<Ref<'_, K, V>> {
        self.next.map.get(key).map(Ref)
    }

    /// The same as [`get`](Self::get). It never finds the key locked.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let map = DashMap::from([(1, 'a')]);
    /// assert!(map.try_get(&1).is_present() && map.try_get(&2).is_absent());
    /// ```
    pub fn try_get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> TryResult<Ref<'_, K, V>> {
        self.get(key).map_or(TryResult::Absent, TryResult::Present)
    }

    /// What the map's hasher makes of `item`.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let map = DashMap::<u8, u8>::new();
    /// assert_eq!(map.hash_usize(&"pi"), map.hash_usize(&String::from("pi")));
    /// ```
    pub fn hash_usize<T: Hash>(&self, item: &T) -> usize {
        self.hasher().hash_one(item) as usize
    }
}

impl<K: Hash + Eq + Send + Sync, V: Send + Sync, S: BuildHasher> DashMap<K, V, S> {
    /// Prepares to insert `key` unless it is there. It locks nothing.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert_eq!(*DashMap::new().entry(1).or_insert('a'), 'a');
    /// ```
    pub fn entry(&self, key: K) -> Entry<'_, K, V> {
        Entry(self.next.map.entry(key))
    }

    /// The same as [`entry`](Self::entry). It is never `None`.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert_eq!(*DashMap::new().try_entry(1).unwrap().or_insert('a'), 'a');
    /// ```
    pub fn try_entry(&self, key: K) -> Option<Entry<'_, K, V>> {
        Some(self.entry(key))
    }

    /// Like [`HashMap::reserve`].
    ///
    /// # Errors
    ///
    /// If that capacity cannot be allocated.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let map = DashMap::<u8, u8>::new();
    /// assert!(map.try_reserve(99).is_ok() && map.try_reserve(usize::MAX).is_err());
    /// ```
    pub fn try_reserve(&self, additional: usize) -> Result<(), TryReserveError> {
        self.next.map.checked_reserve(additional).ok_or(TryReserveError)
    }
}

// A call whose bounds are not met here goes on to the next type's method of that name.
impl<K, V, S> Deref for DashMap<K, V, S> {
    type Target = Lending<K, V, S>;

    fn deref(&self) -> &Self::Target {
        &self.next
    }
}

impl<'a, K, V, S> IntoIterator for &'a DashMap<K, V, S> {
    type Item = crate::Ref<'a, K, V>;
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The memory for [`DashMap::try_reserve`] could not be had.
///
/// ```
/// # use seniorobj_collections::compat::dashmap::DashMap;
/// let error = DashMap::<u8, u8>::new().try_reserve(usize::MAX).unwrap_err();
/// assert!(error.to_string().contains("capacity"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TryReserveError;

impl fmt::Display for TryReserveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("map capacity is too large")
    }
}

impl error::Error for TryReserveError {}
