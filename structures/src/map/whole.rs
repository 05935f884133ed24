//! Copying, comparing and filling whole maps. None of it is a snapshot.

use std::hash::{BuildHasher, Hash};

use super::HashMap;

/// Copies what one [`iter`](HashMap::iter) yields, and keeps the hasher and the patience. It is not
/// linearizable.
///
/// ```
/// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
/// let copy = map.clone();
/// map.clear();
/// assert_eq!(*copy.get(&1).unwrap(), 'a');
/// ```
impl<K, V, S> Clone for HashMap<K, V, S>
where
    K: Clone + Hash + Eq + Send + Sync,
    V: Clone + Send + Sync,
    S: Clone + BuildHasher,
{
    fn clone(&self) -> Self {
        // Entries come in the order of their buckets, and would crowd a table that had to grow.
        let roomy = Self::with_capacity_and_hasher(self.len(), self.hasher.clone());
        let mut copy = roomy.with_patience(self.patience());
        copy.extend(self.iter().map(|entry| (entry.key().clone(), entry.value().clone())));
        copy
    }
}

/// Compares the lengths, and then each entry. It is not linearizable: the answer is exact only if
/// nobody writes to either map meanwhile.
///
/// ```
/// use seniorobj_collections::HashMap;
///
/// assert_eq!(HashMap::from([(1, 'a'), (2, 'b')]), HashMap::from([(2, 'b'), (1, 'a')]));
/// assert_ne!(HashMap::from([(1, 'a')]), HashMap::from([(1, 'b')]));
/// ```
impl<K: Hash + Eq, V: PartialEq, S: BuildHasher> PartialEq for HashMap<K, V, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.iter().all(|ours| other.get(ours.key()).is_some_and(|theirs| *ours == *theirs))
    }
}

impl<K: Hash + Eq, V: Eq, S: BuildHasher> Eq for HashMap<K, V, S> {}

/// Inserts into a shared map. Each insertion is linearizable, but the whole is not.
///
/// ```
/// let map = seniorobj_collections::HashMap::new();
/// (&map).extend([(1, 'a'), (2, 'b')]);
/// assert_eq!(map.len(), 2);
/// ```
impl<K, V, S> Extend<(K, V)> for &HashMap<K, V, S>
where
    K: Hash + Eq + Send + Sync,
    V: Send + Sync,
    S: BuildHasher,
{
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| drop(self.insert(key, value)));
    }
}

/// The same, with copies.
///
/// ```
/// let map = seniorobj_collections::HashMap::<u8, char>::new();
/// (&map).extend(&std::collections::BTreeMap::from([(1, 'a')]));
/// assert_eq!(*map.get(&1).unwrap(), 'a');
/// ```
impl<'a, K, V, S> Extend<(&'a K, &'a V)> for &HashMap<K, V, S>
where
    K: Copy + Hash + Eq + Send + Sync,
    V: Copy + Send + Sync,
    S: BuildHasher,
{
    fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().map(|(&key, &value)| (key, value)));
    }
}
