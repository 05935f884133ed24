use std::hash::{BuildHasher, Hash, RandomState};

use equivalent::Equivalent;

use super::guard::Guard;
use super::iter::Keys;
use super::pinned::{operations, pin};
use crate::compat::forward::stand_in;

/// A [`crate::HashSet`] with the signatures of papaya's set.
///
/// ```
/// let seen = seniorobj_collections::compat::papaya::HashSet::new();
/// assert!(seen.pin().insert("page") && seen.pin().remove("page"));
/// ```
#[repr(transparent)]
pub struct HashSet<K, S = RandomState> {
    inner: crate::HashSet<K, S>,
}

impl<K, S> HashSet<K, S> {
    const fn around(inner: crate::HashSet<K, S>) -> Self {
        Self { inner }
    }
}

stand_in!(
    HashSet<K> of K,
    inner: crate::HashSet<K, S>,
    "seniorobj_collections::compat::papaya::HashSet::<u8>"
);

pin!(
    HashSet<K>,
    HashSetRef,
    (),
    set,
    "let set = seniorobj_collections::compat::papaya::HashSet::from([1]);"
);

impl<'g, 'm, K, S> IntoIterator for &'g HashSetRef<'m, K, S> {
    type Item = &'g K;
    type IntoIter = Keys<'g, 'm, K, ()>;

    fn into_iter(self) -> Self::IntoIter {
        Keys(self.owner.inner.map.iter(), &self.guard)
    }
}

operations! {
    impl<'m, 'g> [K: Hash + Eq + Send + Sync, S: BuildHasher]
    HashSet<K, S>, HashSetRef<'m, K, S>, Guard<'m, K, ()>,
    |set, guard| "let set = seniorobj_collections::compat::papaya::HashSet::from([1]);";

    /// Whether `key` is in the set. It is linearizable.
    fn contains[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> bool,
    "&1, " => "result" {
        set.contains(key)
    }

    /// The set's own copy of `key`. It is linearizable.
    fn get[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> Option<&'g K>,
    "&1, " => "result == Some(&1)" {
        set.map.get(key).map(|entry| guard.key(entry))
    }

    /// Inserts `key` unless an equal one is there, and says whether it did. It is linearizable.
    fn insert[](key: K) -> bool,
    "2, " => "result && set.len() == 2" {
        set.insert(key)
    }

    /// Removes `key`, and says whether it was there. It is linearizable.
    fn remove[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> bool,
    "&1, " => "result && set.is_empty()" {
        set.remove(key).is_some()
    }

    /// The keys. It is not linearizable: see [`crate::HashMap::iter`].
    fn iter[]() -> Keys<'g, 'm, K, ()>,
    "" => "result.eq([&1])" {
        Keys(set.map.iter(), guard)
    }

    /// See [`crate::HashSet::retain`]. It is not linearizable.
    fn retain[F: FnMut(&K) -> bool](keep: F) -> (),
    "|&key| key > 1, " => "set.is_empty()" {
        set.retain(keep);
    }

    /// See [`crate::HashSet::clear`]. It is not linearizable.
    fn clear[]() -> (),
    "" => "set.is_empty()" {
        set.clear();
    }

    /// See [`crate::HashSet::reserve`].
    fn reserve[](additional: usize) -> (),
    "99, " => "set.capacity() > 99" {
        set.reserve(additional);
    }
}
