//! The set's operations on keys, and on its room.

use std::hash::{BuildHasher, Hash};

use equivalent::Equivalent;

use super::{HashSet, SetRef};

impl<K: Hash + Eq, S: BuildHasher> HashSet<K, S> {
    /// Whether `key` is in the set. It is linearizable, and never waits or helps.
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([String::from("pi")]);
    /// assert!(set.contains("pi") && !set.contains("e"));
    /// ```
    #[inline]
    pub fn contains<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.map.contains_key(key)
    }

    /// The set's own copy of `key`. It is linearizable, and never waits or helps.
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([String::from("pi")]);
    /// assert_eq!(*set.get("pi").unwrap(), "pi");
    /// ```
    #[inline]
    pub fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<SetRef<'_, K>> {
        self.map.get(key).map(SetRef)
    }
}

impl<K: Hash + Eq + Send + Sync, S: BuildHasher> HashSet<K, S> {
    /// Inserts `key` unless an equal one is there, and says whether it did. It is linearizable.
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::new();
    /// assert!(set.insert(1));
    /// assert!(!set.insert(1));
    /// ```
    pub fn insert(&self, key: K) -> bool {
        self.map.try_insert(key, ()).is_ok()
    }

    /// The set's own copy of `key`, which is `key` itself if there was none. It is linearizable.
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// let names = seniorobj_collections::HashSet::<Arc<str>>::new();
    /// let intern = |name: &str| names.get_or_insert(name.into()).clone();
    /// assert!(Arc::ptr_eq(&intern("pi"), &intern("pi")));
    /// ```
    pub fn get_or_insert(&self, key: K) -> SetRef<'_, K> {
        SetRef(self.map.get_or_insert(key, ()))
    }

    /// Inserts `key`, and returns the equal one that this replaces. It is linearizable.
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::new();
    /// assert!(set.replace(1).is_none());
    /// assert_eq!(set.replace(1).as_deref(), Some(&1));
    /// ```
    pub fn replace(&self, key: K) -> Option<SetRef<'_, K>> {
        self.map.insert(key, ()).map(SetRef)
    }

    /// Removes `key`, and returns the set's copy. It is linearizable.
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([1]);
    /// assert_eq!(set.remove(&1).as_deref(), Some(&1));
    /// assert!(set.remove(&1).is_none());
    /// ```
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<SetRef<'_, K>> {
        self.map.remove(key).map(SetRef)
    }

    /// Removes `key` if the set's copy meets `condition`, and returns that. It is linearizable.
    ///
    /// `condition` follows the rules of [`HashMap::upsert`](crate::HashMap::upsert).
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([1, 2]);
    /// assert!(set.remove_if(&1, |key| key % 2 == 0).is_none());
    /// assert!(set.remove_if(&2, |key| key % 2 == 0).is_some());
    /// ```
    pub fn remove_if<Q, F>(&self, key: &Q, condition: F) -> Option<SetRef<'_, K>>
    where
        Q: Hash + Equivalent<K> + ?Sized,
        F: Fn(&K) -> bool + Send + Sync + 'static,
    {
        self.map.remove_if(key, move |key, ()| condition(key)).map(SetRef)
    }

    /// Removes the keys for which `keep` is false. It is not linearizable: see
    /// [`HashMap::retain`](crate::HashMap::retain).
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([1, 2, 3]);
    /// set.retain(|key| key % 2 == 1);
    /// assert_eq!(set, [1, 3].into());
    /// ```
    pub fn retain(&self, mut keep: impl FnMut(&K) -> bool) {
        self.map.retain(|key, ()| keep(key));
    }

    /// Removes every key, one at a time. It is not linearizable: see
    /// [`HashMap::clear`](crate::HashMap::clear).
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([1, 2]);
    /// set.clear();
    /// assert!(set.is_empty());
    /// ```
    pub fn clear(&self) {
        self.map.clear();
    }

    /// Makes room for about `additional` more keys. See [`HashMap::reserve`](crate::HashMap::reserve).
    ///
    /// # Panics
    ///
    /// If that capacity cannot be allocated.
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([1]);
    /// set.reserve(1_000);
    /// assert!(set.capacity() > 1_000);
    /// ```
    #[track_caller]
    pub fn reserve(&self, additional: usize) {
        self.map.reserve(additional);
    }

    /// Gives back the memory that the present keys do not need. See
    /// [`HashMap::shrink_to_fit`](crate::HashMap::shrink_to_fit).
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::with_capacity(100_000);
    /// set.insert(1);
    /// set.shrink_to_fit();
    /// assert!(set.capacity() < 1_000);
    /// ```
    pub fn shrink_to_fit(&self) {
        self.map.shrink_to_fit();
    }
}

/// Inserts into a shared set. Each insertion is linearizable, but the whole is not.
///
/// ```
/// let set = seniorobj_collections::HashSet::new();
/// (&set).extend([1, 2, 1]);
/// assert_eq!(set.len(), 2);
/// ```
impl<K: Hash + Eq + Send + Sync, S: BuildHasher> Extend<K> for &HashSet<K, S> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        keys.into_iter().for_each(|key| _ = self.insert(key));
    }
}
