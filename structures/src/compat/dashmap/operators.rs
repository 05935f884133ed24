//! dashmap's operators, each a method of the map.

use std::hash::{BuildHasher, Hash};
use std::ops::{BitAnd, Shl, Shr, Sub};

use equivalent::Equivalent;

use super::map::DashMap;
use super::reference::Ref;

/// [`DashMap::insert`].
impl<K, V, S> Shl<(K, V)> for &DashMap<K, V, S>
where
    K: Clone + Hash + Eq + Send + Sync,
    V: Clone + Send + Sync,
    S: BuildHasher,
{
    type Output = Option<V>;

    fn shl(self, (key, value): (K, V)) -> Option<V> {
        self.insert(key, value)
    }
}

/// [`DashMap::remove`].
impl<K, V, S: BuildHasher, Q: Hash + Equivalent<K> + ?Sized> Sub<&Q> for &DashMap<K, V, S>
where
    K: Clone + Hash + Eq + Send + Sync,
    V: Clone + Send + Sync,
{
    type Output = Option<(K, V)>;

    fn sub(self, key: &Q) -> Self::Output {
        self.remove(key)
    }
}

/// [`DashMap::get`]. It panics if the key is absent.
impl<'a, K: Hash + Eq, V, S: BuildHasher, Q> Shr<&Q> for &'a DashMap<K, V, S>
where
    Q: Hash + Equivalent<K> + ?Sized,
{
    type Output = Ref<'a, K, V>;

    #[track_caller]
    fn shr(self, key: &Q) -> Self::Output {
        self.get(key).expect("the key is not in the map")
    }
}

/// Whether [`DashMap::get`] finds the key.
impl<K: Hash + Eq, V, S: BuildHasher, Q> BitAnd<&Q> for &DashMap<K, V, S>
where
    Q: Hash + Equivalent<K> + ?Sized,
{
    type Output = bool;

    fn bitand(self, key: &Q) -> bool {
        self.contains_key(key)
    }
}
