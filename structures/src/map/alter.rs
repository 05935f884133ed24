//! Shorthands for [`HashMap::compute`], under the names that dashmap and papaya give them.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use equivalent::Equivalent;

use super::{HashMap, Operation, Ref};

impl<K: Hash + Eq + Send + Sync, V: Send + Sync, S: BuildHasher> HashMap<K, V, S> {
    /// Replaces the value of `key` with `change` of it, or inserts `value` if the key is absent, and
    /// returns the new entry. It is linearizable.
    ///
    /// `change` follows the rules of [`upsert`](Self::upsert). Each run needs its own `value`.
    ///
    /// ```
    /// let counts = seniorobj_collections::HashMap::new();
    /// assert_eq!(*counts.update_or_insert("word", |n| n + 1, 1), 1);
    /// assert_eq!(*counts.update_or_insert("word", |n| n + 1, 1), 2);
    /// ```
    pub fn update_or_insert<F>(&self, key: K, change: F, value: V) -> Ref<'_, K, V>
    where
        F: Fn(&V) -> V + Send + Sync + 'static,
        V: Clone + 'static,
    {
        self.update_or_insert_with(key, change, move || value.clone())
    }

    /// Like [`update_or_insert`](Self::update_or_insert), with the value of `make`.
    ///
    /// Both closures follow the rules of [`upsert`](Self::upsert).
    ///
    /// ```
    /// let counts = seniorobj_collections::HashMap::new();
    /// assert_eq!(*counts.update_or_insert_with("word", |n| n + 1, || 1), 1);
    /// assert_eq!(*counts.update_or_insert_with("word", |n| n + 1, || 1), 2);
    /// ```
    pub fn update_or_insert_with<F, M>(&self, key: K, change: F, make: M) -> Ref<'_, K, V>
    where
        F: Fn(&V) -> V + Send + Sync + 'static,
        M: Fn() -> V + Send + Sync + 'static,
    {
        self.upsert(key, move |old| old.map_or_else(&make, &change))
    }
}

impl<K, V, S> HashMap<K, V, S>
where
    K: Clone + Hash + Eq + Send + Sync,
    V: Clone + Send + Sync,
    S: BuildHasher,
{
    /// If `key` is present, replaces its value with `change` of a clone of it. It is linearizable, so
    /// no update is lost.
    ///
    /// `change` and the value's `Clone` follow the rules of [`upsert`](Self::upsert).
    ///
    /// ```
    /// let stock = seniorobj_collections::HashMap::from([(String::from("nails"), 10)]);
    /// stock.alter("nails", |_, count| count * 2);
    /// assert_eq!(*stock.get("nails").unwrap(), 20);
    /// ```
    pub fn alter<Q, F>(&self, key: &Q, change: F)
    where
        Q: Hash + Equivalent<K> + ?Sized,
        F: Fn(&K, V) -> V + Send + Sync + 'static,
    {
        if let Some(seen) = self.get(key) {
            self.alter_seen(seen, change);
        }
    }

    /// Calls [`alter`](Self::alter) on each key that [`iter`](Self::iter) yields. Each change is
    /// atomic, but the whole is not.
    ///
    /// ```
    /// let prices = seniorobj_collections::HashMap::from([("tea", 2), ("cake", 3)]);
    /// prices.alter_all(|_, price| price + 1);
    /// assert_eq!(prices.values().map(|price| *price).sum::<u32>(), 7);
    /// ```
    pub fn alter_all(&self, change: impl Fn(&K, V) -> V + Send + Sync + 'static) {
        let change = Arc::new(change);
        for seen in self {
            let change = Arc::clone(&change);
            self.alter_seen(seen, move |key, value| change(key, value));
        }
    }

    fn alter_seen(&self, seen: Ref<'_, K, V>, change: impl Fn(&K, V) -> V + Send + Sync + 'static) {
        let key = seen.key().clone();
        // So that the write can drop the old value at once.
        drop(seen);
        self.compute(key, move |entry| match entry {
            Some((key, value)) => Operation::Insert(change(key, value.clone())),
            None => Operation::Abort(()),
        });
    }
}
