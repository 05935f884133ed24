//! Maps from a key to a `u64`.

use std::hash::{BuildHasher, Hash};
use std::sync::{Mutex, RwLock};

use crossbeam_skiplist::SkipMap;
use dashmap::DashMap;

type StdMap<K, S> = std::collections::HashMap<K, u64, S>;

/// A concurrent map. Every call stands alone: none shares a pin or a guard with the next.
pub trait Map<K>: Send + Sync + 'static {
    /// The key's value.
    fn get(&self, key: &K) -> Option<u64>;

    /// Sets the key's value and returns the old one, if the map tells.
    fn insert(&self, key: K, value: u64) -> Option<u64>;

    /// Removes the key and returns its value.
    fn remove(&self, key: &K) -> Option<u64>;

    /// Frees whatever garbage can be freed now.
    fn reclaim(&self) {}
}

/// Implements [`Map`] from one expression per method.
macro_rules! map {
    (
        impl<K $(, $hasher:ident)?> for $type:ty, |$map:ident, $key:ident, $value:ident|
        get: $get:expr, insert: $insert:expr, remove: $remove:expr, $(reclaim: $reclaim:expr,)?
    ) => {
        impl<K $(, $hasher)?> Map<K> for $type
        where
            K: Hash + Ord + Send + Sync + 'static,
            $($hasher: BuildHasher + Clone + Send + Sync + 'static,)?
        {
            #[inline]
            fn get(&self, $key: &K) -> Option<u64> {
                let $map = self;
                $get
            }

            #[inline]
            fn insert(&self, $key: K, $value: u64) -> Option<u64> {
                let $map = self;
                $insert
            }

            #[inline]
            fn remove(&self, $key: &K) -> Option<u64> {
                let $map = self;
                $remove
            }

            $(fn reclaim(&self) {
                let $map = self;
                $reclaim
            })?
        }
    };
}

map! {
    impl<K, S> for seniorobj_collections::HashMap<K, u64, S>, |map, key, value|
    get: map.get(key).map(|entry| *entry),
    insert: map.insert(key, value).map(|entry| *entry),
    remove: map.remove(key).map(|entry| *entry),
    reclaim: map.reclaim(),
}

map! {
    impl<K, S> for papaya::HashMap<K, u64, S>, |map, key, value|
    get: map.pin().get(key).copied(),
    insert: map.pin().insert(key, value).copied(),
    remove: map.pin().remove(key).copied(),
    reclaim: papaya::Guard::flush(&map.guard()),
}

map! {
    impl<K, S> for DashMap<K, u64, S>, |map, key, value|
    get: map.get(key).map(|entry| *entry),
    insert: map.insert(key, value),
    remove: map.remove(key).map(|(_, value)| value),
}

map! {
    impl<K, S> for scc::HashMap<K, u64, S>, |map, key, value|
    get: map.read_sync(key, |_, value| *value),
    insert: map.upsert_sync(key, value),
    remove: map.remove_sync(key).map(|(_, value)| value),
}

map! {
    impl<K> for SkipMap<K, u64>, |map, key, value|
    get: map.get(key).map(|entry| *entry.value()),
    insert: {
        map.insert(key, value);
        None
    },
    remove: map.remove(key).map(|entry| *entry.value()),
}

map! {
    impl<K, S> for Mutex<StdMap<K, S>>, |map, key, value|
    get: map.lock().unwrap().get(key).copied(),
    insert: map.lock().unwrap().insert(key, value),
    remove: map.lock().unwrap().remove(key),
}

map! {
    impl<K, S> for RwLock<StdMap<K, S>>, |map, key, value|
    get: map.read().unwrap().get(key).copied(),
    insert: map.write().unwrap().insert(key, value),
    remove: map.write().unwrap().remove(key),
}
