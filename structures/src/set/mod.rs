//! A map without values.

mod iter;
mod operations;
mod reference;
#[cfg(feature = "serde")]
mod serde;

use std::fmt;
use std::hash::RandomState;

pub use iter::{HashSetIntoIter, HashSetIter};
pub use reference::SetRef;

use crate::HashMap;
use crate::wrapper::wrapper;

/// A wait-free hash set, with the guarantees and the costs of a [`HashMap`].
///
/// Each operation on one key is linearizable. Reads never wait or help.
///
/// ```
/// let seen = seniorobj_collections::HashSet::new();
/// let firsts = std::thread::scope(|threads| {
///     [(); 4].map(|()| threads.spawn(|| seen.insert("page"))).map(|thread| thread.join().unwrap())
/// });
/// assert_eq!(firsts.iter().filter(|&&was_first| was_first).count(), 1);
/// ```
#[repr(transparent)]
pub struct HashSet<K, S = RandomState> {
    pub(crate) map: HashMap<K, (), S>,
}

wrapper!(HashSet<K> of K, map: HashMap<K, (), S>, "seniorobj_collections::HashSet::<u8>");

impl<K, S> HashSet<K, S> {
    const fn around(map: HashMap<K, (), S>) -> Self {
        Self { map }
    }

    /// The set's hasher.
    ///
    /// ```
    /// use std::hash::BuildHasher;
    ///
    /// let set = seniorobj_collections::HashSet::<u8>::new();
    /// assert_eq!(set.hasher().hash_one(1), set.clone().hasher().hash_one(1));
    /// ```
    pub fn hasher(&self) -> &S {
        self.map.hasher()
    }

    /// Drops the removed keys that nobody is reading any more. See [`HashMap::reclaim`].
    ///
    /// ```
    /// let key = std::sync::Arc::new(1);
    /// let set = seniorobj_collections::HashSet::from([key.clone()]);
    /// let reader = set.get(&1);
    /// set.remove(&1);
    /// drop(reader);
    /// set.reclaim();
    /// assert_eq!(std::sync::Arc::strong_count(&key), 1);
    /// ```
    pub fn reclaim(&self) {
        self.map.reclaim();
    }
}

impl<K: fmt::Debug, S> fmt::Debug for HashSet<K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.map.keys()).finish()
    }
}
