//! Removals of values that cannot be cloned.

use std::fmt;
use std::hash::{BuildHasher, Hash};
use std::ops::Deref;

use equivalent::Equivalent;

use crate::{HashMap, Ref};

/// Gives a [`DashMap`](super::DashMap) its `remove` and `remove_if` when the values are not `Clone`.
/// Programs need not name it.
///
/// ```
/// use seniorobj_collections::{Ref, compat::dashmap::DashMap};
///
/// let workers = DashMap::from([(1, std::thread::spawn(|| 42))]);
/// let (_, worker) = workers.remove(&1).unwrap();
/// worker.thread().unpark();
/// let (_, worker) = Ref::try_unwrap(worker).expect("nobody else is reading it");
/// assert_eq!(worker.join().unwrap(), 42);
/// ```
#[repr(transparent)]
pub struct Lending<K, V, S> {
    pub(super) map: HashMap<K, V, S>,
}

fn with_key<K: Clone, V>(entry: Ref<'_, K, V>) -> (K, Ref<'_, K, V>) {
    (entry.key().clone(), entry)
}

impl<K: Clone + Hash + Eq + Send + Sync, V: Send + Sync, S: BuildHasher> Lending<K, V, S> {
    /// Removes `key`, and returns a clone of it and its entry. It is linearizable.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let map = DashMap::from([(1, std::sync::OnceLock::<std::fs::File>::new())]);
    /// assert!(matches!(map.remove(&1), Some((1, file)) if file.get().is_none()));
    /// ```
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<(K, Ref<'_, K, V>)> {
        self.map.remove(key).map(with_key)
    }

    /// Like [`DashMap::remove_if`](super::DashMap::remove_if), which is not linearizable.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let map = DashMap::from([(1, std::sync::OnceLock::<std::fs::File>::new())]);
    /// assert!(matches!(map.remove_if(&1, |_, file| file.get().is_none()), Some((1, _))));
    /// ```
    pub fn remove_if<Q>(
        &self,
        key: &Q,
        condition: impl FnOnce(&K, &V) -> bool,
    ) -> Option<(K, Ref<'_, K, V>)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.map.remove_judged(key, condition).map(with_key)
    }
}

impl<K, V, S> Deref for Lending<K, V, S> {
    type Target = HashMap<K, V, S>;

    fn deref(&self) -> &Self::Target {
        &self.map
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for Lending<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.map.fmt(f)
    }
}
