//! The map's operations on keys.
//!
//! Unused arguments are dropped by hand before a [`Ref`] is returned. If a destructor panicked any
//! later, Rust would leak the result, and its entry would never be dropped.

use std::hash::{BuildHasher, Hash};

use equivalent::Equivalent;

use super::{HashMap, OccupiedError, Operation, Ref};
use crate::sequential::Hashed;

impl<K: Hash + Eq, V, S: BuildHasher> HashMap<K, V, S> {
    #[inline]
    pub(super) fn hash<Q: Hash + ?Sized>(&self, key: &Q) -> Hashed {
        Hashed::of(key, self.hasher())
    }

    #[inline]
    fn find<Q: Equivalent<K> + ?Sized>(&self, hash: Hashed, key: &Q) -> Option<Ref<'_, K, V>> {
        self.raw.get(hash, |present| key.equivalent(present)).map(Ref)
    }

    /// The entry for `key`. This never waits or helps.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(String::from("pi"), 3)]);
    /// assert_eq!(map.get("pi").as_deref(), Some(&3));
    /// assert!(map.get("e").is_none());
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<Ref<'_, K, V>> {
        self.find(self.hash(key), key)
    }

    /// Whether there is an entry for `key`. This never waits or helps.
    ///
    /// ```
    /// assert!(seniorobj_collections::HashMap::from([(1, 'a')]).contains_key(&1));
    /// ```
    #[inline]
    pub fn contains_key<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.get(key).is_some()
    }

    /// What `read` makes of the entry for `key`. It is a [`get`](Self::get), and as linearizable.
    ///
    /// `read` runs on this thread and holds up nobody, so it may use the map.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, "one")]);
    /// assert_eq!(map.view(&1, |_, name| name.len()), Some(3));
    /// ```
    pub fn view<Q, R>(&self, key: &Q, read: impl FnOnce(&K, &V) -> R) -> Option<R>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get(key).map(|entry| read(entry.key(), entry.value()))
    }
}

impl<K: Hash + Eq + Send + Sync, V: Send + Sync, S: BuildHasher> HashMap<K, V, S> {
    /// Sets the value of `key`, and returns the entry that this replaces, key and all.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::new();
    /// assert!(map.insert(1, 'a').is_none());
    /// assert_eq!(map.insert(1, 'b').as_deref(), Some(&'a'));
    /// ```
    #[inline]
    pub fn insert(&self, key: K, value: V) -> Option<Ref<'_, K, V>> {
        self.raw.insert(self.hash(&key), key, value).map(Ref)
    }

    /// Inserts if `key` is absent, in one atomic step, and returns the new entry.
    ///
    /// # Errors
    ///
    /// If the key is present: its entry, and `value` back.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::new();
    /// assert_eq!(*map.try_insert(1, 'a').unwrap(), 'a');
    /// assert_eq!(map.try_insert(1, 'b').unwrap_err().value, 'b');
    /// ```
    pub fn try_insert(&self, key: K, value: V) -> Result<Ref<'_, K, V>, OccupiedError<'_, K, V>> {
        let hash = self.hash(&key);
        if let Some(current) = self.find(hash, &key) {
            drop(key);
            return Err(OccupiedError { current, value });
        }
        match self.raw.try_insert(hash, key, value) {
            Ok(new) => Ok(Ref(new)),
            Err((current, value)) => Err(OccupiedError { current: Ref(current), value }),
        }
    }

    /// The entry for `key`, inserted now with the value of `make` if the key is absent.
    ///
    /// `make` runs at most once, on this thread and outside any lock. Threads that race may each
    /// make a value, but one is inserted and all get that one.
    ///
    /// ```
    /// let cache = seniorobj_collections::HashMap::new();
    /// assert_eq!(*cache.get_or_insert_with(12, || 12 * 12), 144);
    /// assert_eq!(*cache.get_or_insert_with(12, || unreachable!()), 144);
    /// ```
    pub fn get_or_insert_with(&self, key: K, make: impl FnOnce() -> V) -> Ref<'_, K, V> {
        self.entry(key).or_insert_with(make)
    }

    /// If `key` is present, replaces its value with `change` of it, in one atomic step, and
    /// returns the new entry.
    ///
    /// The key is taken by value because the new entry needs one. `change` follows the rules of
    /// [`upsert`](Self::upsert).
    ///
    /// ```
    /// let stock = seniorobj_collections::HashMap::from([("nails", 10)]);
    /// assert_eq!(stock.update("nails", |n| n - 1).as_deref(), Some(&9));
    /// assert!(stock.update("screws", |n| n - 1).is_none());
    /// ```
    pub fn update<F>(&self, key: K, change: F) -> Option<Ref<'_, K, V>>
    where
        F: Fn(&V) -> V + Send + Sync + 'static,
    {
        let decide = move |old: Option<(&K, &V)>| {
            old.map_or(Operation::Abort(()), |(_, old)| Operation::Insert(change(old)))
        };
        self.raw.change(self.hash(&key), key, decide).new.map(Ref)
    }

    /// Sets the value of `key` to `change` of its present value, or of `None`, in one atomic step,
    /// and returns the new entry.
    ///
    /// `change` may run more than once, on any thread that writes to the map, and even after this
    /// has returned; one run counts. It must end and take no locks. It may read this map, but it
    /// panics if it writes to it. The map may keep `change` as garbage, so it should hold the map
    /// by a `Weak` rather than an `Arc`.
    ///
    /// ```
    /// let counts = seniorobj_collections::HashMap::new();
    /// assert_eq!(*counts.upsert("word", |n| n.map_or(1, |n| n + 1)), 1);
    /// assert_eq!(*counts.upsert("word", |n| n.map_or(1, |n| n + 1)), 2);
    /// ```
    pub fn upsert<F>(&self, key: K, change: F) -> Ref<'_, K, V>
    where
        F: Fn(Option<&V>) -> V + Send + Sync + 'static,
    {
        let decide = move |old: Option<(&K, &V)>| {
            Operation::<_, ()>::Insert(change(old.map(|(_, old)| old)))
        };
        let new = self.raw.change(self.hash(&key), key, decide).new;
        Ref(new.expect("the closure always gives a value"))
    }

    /// Removes `key`, and returns its entry.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!(map.remove(&1).as_deref(), Some(&'a'));
    /// assert!(map.remove(&1).is_none());
    /// ```
    #[inline]
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<Ref<'_, K, V>> {
        self.raw.remove(self.hash(key), |present| key.equivalent(present)).map(Ref)
    }

    /// Removes `key` if its entry meets `condition`, in one atomic step, and returns that entry.
    ///
    /// `condition` follows the rules of [`upsert`](Self::upsert).
    ///
    /// ```
    /// let stock = seniorobj_collections::HashMap::from([("nails", 0), ("screws", 5)]);
    /// assert!(stock.remove_if("nails", |_, &n| n == 0).is_some());
    /// assert!(stock.remove_if("screws", |_, &n| n == 0).is_none());
    /// ```
    pub fn remove_if<Q, F>(&self, key: &Q, condition: F) -> Option<Ref<'_, K, V>>
    where
        Q: Hash + Equivalent<K> + ?Sized,
        F: Fn(&K, &V) -> bool + Send + Sync + 'static,
    {
        self.raw.remove_if(self.get(key)?.0, condition).map(Ref)
    }

    /// Removes the entry that `condition` approves on this thread, unless it has left since.
    pub(crate) fn remove_judged<Q: Hash + Equivalent<K> + ?Sized>(
        &self,
        key: &Q,
        condition: impl FnOnce(&K, &V) -> bool,
    ) -> Option<Ref<'_, K, V>> {
        let judged = self.get(key).filter(|entry| condition(entry.key(), entry.value()))?;
        self.raw.remove_seen(judged.0, true).map(Ref)
    }

    /// Removes the entries for which `keep` is false.
    ///
    /// `keep` runs on this thread, outside any lock, on what [`iter`](Self::iter) yields. Each
    /// removal is atomic and takes only the entry that was judged: if another thread has replaced
    /// it since, the new one stays.
    ///
    /// ```
    /// let map: seniorobj_collections::HashMap<_, _> = (0..10).map(|n| (n, n)).collect();
    /// map.retain(|_, value| value % 2 == 0);
    /// assert_eq!(map.len(), 5);
    /// ```
    pub fn retain(&self, mut keep: impl FnMut(&K, &V) -> bool) {
        for entry in self.iter().filter(|entry| !keep(entry.key(), entry.value())) {
            self.raw.remove_seen(entry.0, true);
        }
    }

    /// Removes every key that [`iter`](Self::iter) yields, one at a time.
    ///
    /// Each key that was present when the call began has been absent at some moment when it ends.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a'), (2, 'b')]);
    /// map.clear();
    /// assert!(map.is_empty());
    /// ```
    pub fn clear(&self) {
        for entry in self.iter() {
            self.raw.remove_seen(entry.0, false);
        }
    }
}
