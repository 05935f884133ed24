//! Writes that hand over what they took out: the thing itself, or a clone if someone is reading it.

use std::hash::{BuildHasher, Hash};

use equivalent::Equivalent;

use super::map::DashMap;
use crate::Ref;

fn into_pair<K: Clone, V: Clone>(entry: Ref<'_, K, V>) -> (K, V) {
    Ref::try_unwrap(entry).unwrap_or_else(|shared| (shared.key().clone(), shared.value().clone()))
}

// The bounds stand here and not on the methods, so that a call which fails them looks further.
impl<K, V, S> DashMap<K, V, S>
where
    K: Clone + Hash + Eq + Send + Sync,
    V: Clone + Send + Sync,
    S: BuildHasher,
{
    /// Sets the value of `key`, and returns the old one, cloned only if someone may be reading it.
    /// It is linearizable.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::new();
    /// assert_eq!((map.insert(1, 'a'), map.insert(1, 'b')), (None, Some('a')));
    /// ```
    pub fn insert(&self, key: K, value: V) -> Option<V> {
        let old = self.next.map.insert(key, value)?;
        Some(Ref::try_unwrap(old).map_or_else(|shared| shared.value().clone(), |(_, old)| old))
    }

    /// Removes `key`, and returns its entry, cloned only if someone may be reading it. It is
    /// linearizable.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]);
    /// assert_eq!((map.remove(&1), map.remove(&1)), (Some((1, 'a')), None));
    /// ```
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<(K, V)> {
        self.next.map.remove(key).map(into_pair)
    }

    /// Reads the entry for `key`, and removes it if it meets `condition` and is still there.
    ///
    /// `condition` runs on this thread, so it may borrow. No entry is removed that it did not judge.
    /// But this is not linearizable: if another thread replaces the entry meanwhile, the new one stays,
    /// whatever `condition` would say. [`HashMap::remove_if`](crate::HashMap::remove_if) is.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]);
    /// let mine = 'a';
    /// assert_eq!(map.remove_if(&1, |_, value| *value != mine), None);
    /// assert_eq!(map.remove_if(&1, |_, value| *value == mine), Some((1, 'a')));
    /// ```
    pub fn remove_if<Q>(&self, key: &Q, condition: impl FnOnce(&K, &V) -> bool) -> Option<(K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.next.map.remove_judged(key, condition).map(into_pair)
    }
}
