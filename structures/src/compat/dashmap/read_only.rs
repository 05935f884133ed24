use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::Deref;

use seniorobj::Patience;

use super::map::DashMap;

/// A map that nobody can write to. It dereferences to `std`'s, which lends plain references.
///
/// ```
/// let frozen = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]).into_read_only();
/// assert_eq!(frozen.get_key_value(&1), Some((&1, &'a')));
/// ```
#[derive(Clone)]
#[repr(C)]
pub struct ReadOnlyView<K, V, S = RandomState> {
    map: HashMap<K, V, S>,
    patience: Patience,
}

impl<K: Hash + Eq, V, S: Clone + BuildHasher> DashMap<K, V, S> {
    /// Moves every entry into a map that nobody can write to.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert_eq!(DashMap::from([(1, 'a')]).into_read_only().get(&1), Some(&'a'));
    /// ```
    pub fn into_read_only(self) -> ReadOnlyView<K, V, S> {
        let (mut map, patience) = (HashMap::with_hasher(self.hasher().clone()), self.patience());
        map.extend(self);
        ReadOnlyView { map, patience }
    }
}

impl<K: Hash + Eq + Send + Sync, V: Send + Sync, S: Clone + BuildHasher> ReadOnlyView<K, V, S> {
    /// Moves every entry back into a map that can be written to.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// let thawed = DashMap::from([(1, 'a')]).into_read_only().into_inner();
    /// assert_eq!(thawed.insert(1, 'b'), Some('a'));
    /// ```
    pub fn into_inner(self) -> DashMap<K, V, S> {
        let mut map = DashMap::with_capacity_and_hasher(self.len(), self.hasher().clone());
        map.extend(self.map);
        map.with_patience(self.patience)
    }
}

impl<K, V, S> Deref for ReadOnlyView<K, V, S> {
    type Target = HashMap<K, V, S>;

    fn deref(&self) -> &Self::Target {
        &self.map
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for ReadOnlyView<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.map.fmt(f)
    }
}
