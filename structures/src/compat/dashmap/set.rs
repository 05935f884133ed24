use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::Deref;

use equivalent::Equivalent;

use crate::compat::forward::stand_in;
use crate::{HashSet, HashSetIter, SetRef};

/// A [`HashSet`] with the signatures of dashmap's set. It dereferences to one for all other methods.
///
/// If the keys are not `Clone`, removals are the `HashSet`'s, and return a [`SetRef`].
///
/// ```
/// let set = seniorobj_collections::compat::dashmap::DashSet::new();
/// assert!(set.insert(1) && set.contains(&1));
/// assert_eq!(set.remove(&1), Some(1));
/// ```
#[repr(transparent)]
pub struct DashSet<K, S = RandomState> {
    set: HashSet<K, S>,
}

stand_in!(
    DashSet<K> of K,
    set: HashSet<K, S>,
    "seniorobj_collections::compat::dashmap::DashSet::<u8>"
);

impl<K, S> DashSet<K, S> {
    const fn around(set: HashSet<K, S>) -> Self {
        Self { set }
    }

    /// What the set's hasher makes of `item`.
    ///
    /// ```
    /// let set = seniorobj_collections::compat::dashmap::DashSet::<u8>::new();
    /// assert_eq!(set.hash_usize(&"pi"), set.hash_usize(&String::from("pi")));
    /// ```
    pub fn hash_usize<T: Hash>(&self, item: &T) -> usize
    where
        S: BuildHasher,
    {
        self.hasher().hash_one(item) as usize
    }
}

fn into_key<K: Clone>(key: SetRef<'_, K>) -> K {
    SetRef::try_unwrap(key).unwrap_or_else(|shared| shared.key().clone())
}

impl<K: Clone + Hash + Eq + Send + Sync, S: BuildHasher> DashSet<K, S> {
    /// Removes `key`, and returns the set's copy, cloned only if someone may be reading it. It is
    /// linearizable.
    ///
    /// ```
    /// let set = seniorobj_collections::compat::dashmap::DashSet::from([1]);
    /// assert_eq!((set.remove(&1), set.remove(&1)), (Some(1), None));
    /// ```
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<K> {
        self.set.remove(key).map(into_key)
    }

    /// Like [`DashMap::remove_if`](super::DashMap::remove_if), which is not linearizable.
    ///
    /// ```
    /// let set = seniorobj_collections::compat::dashmap::DashSet::from([1, 2]);
    /// assert_eq!([1, 2].map(|key| set.remove_if(&key, |key| key % 2 == 0)), [None, Some(2)]);
    /// ```
    pub fn remove_if<Q>(&self, key: &Q, condition: impl FnOnce(&K) -> bool) -> Option<K>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.set.map.remove_judged(key, |key, ()| condition(key)).map(SetRef).map(into_key)
    }
}

impl<K, S> Deref for DashSet<K, S> {
    type Target = HashSet<K, S>;

    fn deref(&self) -> &Self::Target {
        &self.set
    }
}

impl<'a, K, S> IntoIterator for &'a DashSet<K, S> {
    type Item = SetRef<'a, K>;
    type IntoIter = HashSetIter<'a, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
