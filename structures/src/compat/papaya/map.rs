use std::hash::{BuildHasher, Hash, RandomState};

use equivalent::Equivalent;

use super::guard::Guard;
use super::iter::{Iter, Keys, Values};
use super::pinned::{operations, pin};
use super::results::{Compute, OccupiedError};
use crate::Operation;
use crate::compat::forward::stand_in;

/// A [`crate::HashMap`] with the signatures of papaya's map.
///
/// Closures that decide on a value follow the rules of [`crate::HashMap::upsert`].
///
/// ```
/// let counts = seniorobj_collections::compat::papaya::HashMap::new();
/// assert_eq!(counts.pin().update_or_insert("word", |n| n + 1, 1), &1);
/// ```
#[repr(transparent)]
pub struct HashMap<K, V, S = RandomState> {
    inner: crate::HashMap<K, V, S>,
}

impl<K, V, S> HashMap<K, V, S> {
    const fn around(inner: crate::HashMap<K, V, S>) -> Self {
        Self { inner }
    }
}

stand_in!(
    HashMap<K, V> of (K, V),
    inner: crate::HashMap<K, V, S>,
    "seniorobj_collections::compat::papaya::HashMap::<u8, u8>"
);

pin!(
    HashMap<K, V>, HashMapRef, V, map,
    "let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 10)]);"
);

impl<'g, 'm, K, V, S> IntoIterator for &'g HashMapRef<'m, K, V, S> {
    type Item = (&'g K, &'g V);
    type IntoIter = Iter<'g, 'm, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        Iter(self.owner.inner.iter(), &self.guard)
    }
}

operations! {
    impl<'m, 'g> [K: Hash + Eq, V, S: BuildHasher]
    HashMap<K, V, S>, HashMapRef<'m, K, V, S>, Guard<'m, K, V>,
    |map, guard| "let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 10)]);";

    /// Whether there is an entry for `key`. It is linearizable.
    fn contains_key[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> bool,
    "&1, " => "result" {
        map.contains_key(key)
    }

    /// The value of `key`. It is linearizable.
    fn get[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> Option<&'g V>,
    "&1, " => "result == Some(&10)" {
        map.get(key).map(|entry| guard.value(entry))
    }

    /// The entry for `key`. It is linearizable.
    fn get_key_value[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> Option<(&'g K, &'g V)>,
    "&1, " => "result == Some((&1, &10))" {
        map.get(key).map(|entry| guard.pair(entry))
    }

    /// The entries. It is not linearizable: see [`crate::HashMap::iter`].
    fn iter[]() -> Iter<'g, 'm, K, V>,
    "" => "result.eq([(&1, &10)])" {
        Iter(map.iter(), guard)
    }

    /// The keys. It is not linearizable: see [`crate::HashMap::iter`].
    fn keys[]() -> Keys<'g, 'm, K, V>,
    "" => "result.eq([&1])" {
        Keys(map.iter(), guard)
    }

    /// The values. It is not linearizable: see [`crate::HashMap::iter`].
    fn values[]() -> Values<'g, 'm, K, V>,
    "" => "result.eq([&10])" {
        Values(map.iter(), guard)
    }
}

operations! {
    impl<'m, 'g> [K: Hash + Eq + Send + Sync, V: Send + Sync, S: BuildHasher]
    HashMap<K, V, S>, HashMapRef<'m, K, V, S>, Guard<'m, K, V>,
    |map, guard| "use seniorobj_collections::compat::papaya::*;\n\nlet map = HashMap::from([(1, 10)]);";

    /// Sets the value of `key`, and returns the old one. It is linearizable.
    fn insert[](key: K, value: V) -> Option<&'g V>,
    "1, 11, " => "result == Some(&10)" {
        map.insert(key, value).map(|old| guard.value(old))
    }

    /// Inserts if `key` is absent, and else gives `value` back. It is linearizable.
    fn try_insert[](key: K, value: V) -> Result<&'g V, OccupiedError<'g, V>>,
    "1, 11, " => "result == Err(OccupiedError { current: &10, not_inserted: 11 })" {
        map.try_insert(key, value).map(|new| guard.value(new)).map_err(|refused| {
            OccupiedError { current: guard.value(refused.current), not_inserted: refused.value }
        })
    }

    /// See [`crate::HashMap::try_insert_with`]. It is linearizable.
    fn try_insert_with[F: FnOnce() -> V](key: K, make: F) -> Result<&'g V, &'g V>,
    "1, || 11, " => "result == Err(&10)" {
        let value = |entry| guard.value(entry);
        map.try_insert_with(key, make).map(value).map_err(value)
    }

    /// See [`crate::HashMap::get_or_insert`]. It is linearizable.
    fn get_or_insert[](key: K, value: V) -> &'g V,
    "1, 11, " => "result == &10" {
        guard.value(map.get_or_insert(key, value))
    }

    /// See [`crate::HashMap::get_or_insert_with`]. It is linearizable.
    fn get_or_insert_with[F: FnOnce() -> V](key: K, make: F) -> &'g V,
    "2, || 20, " => "result == &20" {
        guard.value(map.get_or_insert_with(key, make))
    }

    /// See [`crate::HashMap::update`]. It is linearizable.
    fn update[F: Fn(&V) -> V + Send + Sync + 'static](key: K, change: F) -> Option<&'g V>,
    "1, |n| n + 1, " => "result == Some(&11)" {
        map.update(key, change).map(|new| guard.value(new))
    }

    /// See [`crate::HashMap::update_or_insert_with`]. It is linearizable.
    fn update_or_insert_with[
        F: Fn(&V) -> V + Send + Sync + 'static,
        M: Fn() -> V + Send + Sync + 'static
    ](key: K, change: F, make: M) -> &'g V,
    "2, |n| n + 1, || 20, " => "result == &20" {
        guard.value(map.update_or_insert_with(key, change, make))
    }

    /// See [`crate::HashMap::compute`]. It is linearizable.
    ///
    /// # Panics
    ///
    /// If `decide` asks to remove a key that is absent.
    fn compute[
        F: Fn(Option<(&K, &V)>) -> Operation<V, T> + Send + Sync + 'static,
        T: Send + 'static
    ](key: K, decide: F) -> Compute<'g, K, V, T>,
    "1, |_| Operation::<_, ()>::Remove, " => "result == Compute::Removed(&1, &10)" {
        match map.compute(key, decide) {
            crate::Compute::Inserted(new) => {
                let (key, value) = guard.pair(new);
                Compute::Inserted(key, value)
            }
            crate::Compute::Updated { old, new } => {
                Compute::Updated { old: guard.pair(old), new: guard.pair(new) }
            }
            crate::Compute::Removed(old) => {
                let (key, value) = guard.pair(old);
                Compute::Removed(key, value)
            }
            crate::Compute::Aborted(reason) => Compute::Aborted(reason),
            crate::Compute::Absent => panic!("cannot remove a key that is absent"),
        }
    }

    /// Removes `key`, and returns its value. It is linearizable.
    fn remove[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> Option<&'g V>,
    "&1, " => "result == Some(&10)" {
        map.remove(key).map(|old| guard.value(old))
    }

    /// Removes `key`, and returns its entry. It is linearizable.
    fn remove_entry[Q: Hash + Equivalent<K> + ?Sized](key: &Q) -> Option<(&'g K, &'g V)>,
    "&1, " => "result == Some((&1, &10))" {
        map.remove(key).map(|old| guard.pair(old))
    }

    /// See [`crate::HashMap::remove_if`], which is linearizable. If that removes nothing, the key is
    /// read again: the error is the entry that it has then, which may be newer than the one refused.
    fn remove_if[
        Q: Hash + Equivalent<K> + ?Sized,
        F: Fn(&K, &V) -> bool + Send + Sync + 'static
    ](key: &Q, condition: F) -> Result<Option<(&'g K, &'g V)>, (&'g K, &'g V)>,
    "&1, |_, &n| n == 0, " => "result == Err((&1, &10))" {
        match map.remove_if(key, condition) {
            Some(old) => Ok(Some(guard.pair(old))),
            None => map.get(key).map_or(Ok(None), |current| Err(guard.pair(current))),
        }
    }

    /// See [`crate::HashMap::retain`]. It is not linearizable.
    fn retain[F: FnMut(&K, &V) -> bool](keep: F) -> (),
    "|_, &n| n < 10, " => "map.is_empty()" {
        map.retain(keep);
    }

    /// See [`crate::HashMap::clear`]. It is not linearizable.
    fn clear[]() -> (),
    "" => "map.is_empty()" {
        map.clear();
    }

    /// See [`crate::HashMap::reserve`].
    fn reserve[](additional: usize) -> (),
    "99, " => "map.capacity() > 99" {
        map.reserve(additional);
    }
}

operations! {
    impl<'m, 'g> [K: Hash + Eq + Send + Sync, V: Clone + Send + Sync + 'static, S: BuildHasher]
    HashMap<K, V, S>, HashMapRef<'m, K, V, S>, Guard<'m, K, V>,
    |map, guard| "let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 10)]);";

    /// See [`crate::HashMap::update_or_insert`]. It is linearizable.
    fn update_or_insert[F: Fn(&V) -> V + Send + Sync + 'static](key: K, change: F, value: V) -> &'g V,
    "1, |n| n + 1, 0, " => "result == &11" {
        guard.value(map.update_or_insert(key, change, value))
    }
}
