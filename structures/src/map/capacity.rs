//! How much room the map has.

use super::HashMap;

impl<K, V, S> HashMap<K, V, S> {
    /// About how many entries the map's buckets hold before they grow. It is at least the length.
    ///
    /// Each entry is allocated when it is inserted, whatever the capacity.
    ///
    /// ```
    /// assert!(seniorobj_collections::HashMap::<u8, u8>::with_capacity(200).capacity() >= 200);
    /// ```
    pub fn capacity(&self) -> usize {
        self.raw.capacity()
    }
}

impl<K: Eq + Send + Sync, V: Send + Sync, S> HashMap<K, V, S> {
    /// Makes room for about `additional` more entries, in time proportional to the map.
    ///
    /// Other calls go on meanwhile. Removals give the room back only if the map has been at least
    /// about a quarter full, counting the entries that it has already.
    ///
    /// # Panics
    ///
    /// If that capacity cannot be allocated.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// map.reserve(1_000);
    /// assert!(map.capacity() > 1_000);
    /// ```
    #[track_caller]
    pub fn reserve(&self, additional: usize) {
        self.checked_reserve(additional).expect("map capacity is too large");
    }

    pub(crate) fn checked_reserve(&self, additional: usize) -> Option<()> {
        self.raw.reserve(additional)
    }

    /// Gives back the memory that the present entries do not need, in time proportional to the map.
    ///
    /// Other calls go on meanwhile. It may pass over a shard that is being written, or in which a
    /// stalled thread holds an old array. Removals shrink a map too, once it is mostly empty.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::with_capacity(100_000);
    /// map.insert(1, 'a');
    /// map.shrink_to_fit();
    /// assert!(map.capacity() < 1_000);
    /// ```
    pub fn shrink_to_fit(&self) {
        self.raw.shrink_to_fit();
    }
}
