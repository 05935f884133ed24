//! Inserting a key unless it is there.

use std::convert::Infallible;
use std::fmt;
use std::hash::{BuildHasher, Hash};

use super::raw::RawMap;
use super::{HashMap, Ref};
use crate::sequential::Hashed;

/// A key and the map that it may go into, from [`HashMap::entry`].
///
/// It locks nothing, so it cannot tell whether the key is vacant: that could change at once. Each
/// method that writes is linearizable. To learn who inserted, use [`HashMap::try_insert`].
///
/// ```
/// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
///
/// let hits = seniorobj_collections::HashMap::<&str, AtomicU64>::new();
/// hits.entry("home").or_default().fetch_add(1, Relaxed);
/// assert_eq!(hits.entry("home").or_default().load(Relaxed), 1);
/// ```
#[must_use = "an entry does nothing until a value is given for it"]
pub struct HashMapEntry<'a, K, V> {
    raw: &'a RawMap<K, V>,
    hash: Hashed,
    key: K,
}

impl<K: Hash + Eq + Send + Sync, V: Send + Sync, S: BuildHasher> HashMap<K, V, S> {
    /// Prepares to insert `key` unless it is there. This only hashes it.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::new();
    /// map.entry(1).or_insert('a');
    /// assert_eq!(*map.entry(1).or_insert('b'), 'a');
    /// ```
    pub fn entry(&self, key: K) -> HashMapEntry<'_, K, V> {
        HashMapEntry { raw: &self.raw, hash: self.hash(&key), key }
    }

    /// The entry for `key`, inserted now with `value` if the key is absent. It is linearizable.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::new();
    /// assert_eq!(*map.get_or_insert(1, 'a'), 'a');
    /// assert_eq!(*map.get_or_insert(1, 'b'), 'a');
    /// ```
    pub fn get_or_insert(&self, key: K, value: V) -> Ref<'_, K, V> {
        self.entry(key).or_insert(value)
    }

    /// Inserts the value of `make` if `key` is absent, and returns the new entry. It is linearizable.
    ///
    /// `make` runs as in [`HashMapEntry::or_insert_with`].
    ///
    /// # Errors
    ///
    /// If the key is present: its entry.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::new();
    /// assert_eq!(*map.try_insert_with(1, || 'a').unwrap(), 'a');
    /// assert_eq!(*map.try_insert_with(1, || 'b').unwrap_err(), 'a');
    /// ```
    pub fn try_insert_with(
        &self,
        key: K,
        make: impl FnOnce() -> V,
    ) -> Result<Ref<'_, K, V>, Ref<'_, K, V>> {
        let Ok((entry, is_new)) = self.entry(key).fill(|_| Ok::<_, Infallible>(make()));
        if is_new { Ok(entry) } else { Err(entry) }
    }
}

impl<K, V> HashMapEntry<'_, K, V> {
    /// The key that was given.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::HashMap::<u8, u8>::new().entry(1).key(), &1);
    /// ```
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Takes the key back, and leaves the map alone.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::HashMap::<u8, u8>::new().entry(1).into_key(), 1);
    /// ```
    pub fn into_key(self) -> K {
        self.key
    }
}

impl<'a, K: Eq + Send + Sync, V: Send + Sync> HashMapEntry<'a, K, V> {
    /// The key's entry, inserted now with `value` if the key is absent.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!((*map.entry(1).or_insert('x'), *map.entry(2).or_insert('b')), ('a', 'b'));
    /// ```
    pub fn or_insert(self, value: V) -> Ref<'a, K, V> {
        self.or_insert_with(|| value)
    }

    /// The key's entry, inserted now with the default value if the key is absent.
    ///
    /// ```
    /// assert_eq!(*seniorobj_collections::HashMap::<u8, u8>::new().entry(1).or_default(), 0);
    /// ```
    pub fn or_default(self) -> Ref<'a, K, V>
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// The key's entry, inserted now with the value of `make` if the key is absent.
    ///
    /// `make` runs at most once, on this thread and outside any lock, so it may borrow, wait or use
    /// the map. Threads that race may each make a value, but one is inserted and all get that one.
    ///
    /// ```
    /// let squares = seniorobj_collections::HashMap::new();
    /// assert_eq!(*squares.entry(12).or_insert_with(|| 144), 144);
    /// assert_eq!(*squares.entry(12).or_insert_with(|| unreachable!()), 144);
    /// ```
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> Ref<'a, K, V> {
        self.or_insert_with_key(|_| make())
    }

    /// Like [`or_insert_with`](Self::or_insert_with), but `make` sees the key.
    ///
    /// ```
    /// let lengths = seniorobj_collections::HashMap::new();
    /// assert_eq!(*lengths.entry("four").or_insert_with_key(|word| word.len()), 4);
    /// ```
    pub fn or_insert_with_key(self, make: impl FnOnce(&K) -> V) -> Ref<'a, K, V> {
        let Ok((entry, _)) = self.fill(|key| Ok::<_, Infallible>(make(key)));
        entry
    }

    /// Like [`or_insert_with`](Self::or_insert_with), but `make` may fail.
    ///
    /// # Errors
    ///
    /// That of `make`. Nothing is inserted.
    ///
    /// ```
    /// let ports = seniorobj_collections::HashMap::<&str, u16>::new();
    /// assert!(ports.entry("http").or_try_insert_with(|| "eighty".parse()).is_err());
    /// assert_eq!(*ports.entry("http").or_try_insert_with(|| "80".parse()).unwrap(), 80);
    /// ```
    pub fn or_try_insert_with<E>(
        self,
        make: impl FnOnce() -> Result<V, E>,
    ) -> Result<Ref<'a, K, V>, E> {
        self.fill(|_| make()).map(|(entry, _)| entry)
    }

    /// Sets the key's value, whether or not it had one, and returns the new entry.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!(*map.entry(1).insert('b'), 'b');
    /// ```
    pub fn insert(self, value: V) -> Ref<'a, K, V> {
        Ref(self.raw.insert_and_keep(self.hash, self.key, value))
    }

    /// The key's entry, and whether this call inserted it.
    ///
    /// Leftovers are dropped by hand: Rust would leak the result if their destructors panicked later.
    fn fill<E>(self, make: impl FnOnce(&K) -> Result<V, E>) -> Result<(Ref<'a, K, V>, bool), E> {
        let Self { raw, hash, key } = self;
        if let Some(current) = raw.get(hash, |present| key == *present) {
            drop((key, make));
            return Ok((Ref(current), false));
        }
        let value = make(&key)?;
        Ok(match raw.try_insert(hash, key, value) {
            Ok(new) => (Ref(new), true),
            Err((current, value)) => {
                drop(value);
                (Ref(current), false)
            }
        })
    }
}

impl<K: fmt::Debug, V> fmt::Debug for HashMapEntry<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HashMapEntry").field("key", &self.key).finish_non_exhaustive()
    }
}
