use std::ops::Deref;
use std::{error, fmt};

use super::raw::Kept;

/// An entry of a [`HashMap`](crate::HashMap), which stays readable whatever happens to its key.
///
/// It dereferences to the value. Holding one blocks no call on any thread, and keeps nothing alive
/// but its own entry. It may be held across an `.await`, and may outlive the thread that got it.
///
/// If a write returned it for an entry that the write took out, dropping it drops that entry, unless
/// another thread is reading it. No other `Ref` ever runs a destructor. Such an entry has been handed
/// out: it outlasts the map if its `Ref` does, and leaks if that is forgotten.
///
/// ```
/// let map = seniorobj_collections::HashMap::new();
/// map.insert("state", "old");
/// let old = map.get("state").unwrap();
/// map.insert("state", "new");
/// assert_eq!(*old, "old");
/// ```
pub struct Ref<'a, K, V>(pub(super) Kept<'a, K, V>);

impl<K, V> Ref<'_, K, V> {
    /// The key.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!(map.get(&1).unwrap().key(), &1);
    /// ```
    #[inline]
    pub fn key(&self) -> &K {
        self.0.entry().key()
    }

    /// The value.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!(map.get(&1).unwrap().value(), &'a');
    /// ```
    #[inline]
    pub fn value(&self) -> &V {
        self.0.entry().value()
    }

    /// The key and the value.
    ///
    /// ```
    /// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
    /// assert_eq!(map.get(&1).unwrap().pair(), (&1, &'a'));
    /// ```
    #[inline]
    pub fn pair(&self) -> (&K, &V) {
        (self.key(), self.value())
    }

    /// Moves out an entry that has left the map.
    ///
    /// It may look through all of the map's garbage. If a closure made the entry and may still be
    /// waiting there, this first does a [`reclaim`](crate::HashMap::reclaim).
    ///
    /// # Errors
    ///
    /// Hands the `Ref` back if the entry is still in the map, or if another `Ref` or another thread's
    /// call may be using it. Once those are gone, it succeeds.
    ///
    /// ```
    /// use seniorobj_collections::{HashMap, Ref};
    ///
    /// let map = HashMap::from([(1, String::from("one"))]);
    /// let seen = Ref::try_unwrap(map.get(&1).unwrap()).unwrap_err();
    /// let removed = Ref::try_unwrap(map.remove(&1).unwrap()).unwrap_err();
    /// drop(seen);
    /// assert_eq!(Ref::try_unwrap(removed).unwrap(), (1, String::from("one")));
    /// ```
    pub fn try_unwrap(this: Self) -> Result<(K, V), Self> {
        this.0.try_unwrap().map_err(Self)
    }
}

impl<K, V> Deref for Ref<'_, K, V> {
    type Target = V;

    #[inline]
    fn deref(&self) -> &V {
        self.value()
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for Ref<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ref").field("key", self.key()).field("value", self.value()).finish()
    }
}

// No `Clone`, `AsRef` or `PartialEq`: their methods would hide the value's own, which programs call.
impl<K, V: fmt::Display> fmt::Display for Ref<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        V::fmt(self, f)
    }
}

/// Like a [`Ref`], but it dereferences to the key.
///
/// ```
/// let map = seniorobj_collections::HashMap::from([(1, 'a')]);
/// assert_eq!(*map.keys().next().unwrap(), 1);
/// ```
pub struct KeyRef<'a, K, V>(pub(super) Ref<'a, K, V>);

impl<K, V> Deref for KeyRef<'_, K, V> {
    type Target = K;

    fn deref(&self) -> &K {
        self.0.key()
    }
}

impl<K: fmt::Debug, V> fmt::Debug for KeyRef<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        K::fmt(self, f)
    }
}

impl<K: fmt::Display, V> fmt::Display for KeyRef<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        K::fmt(self, f)
    }
}

/// Why [`HashMap::try_insert`](crate::HashMap::try_insert) did not insert.
///
/// ```
/// let map = seniorobj_collections::HashMap::from([(1, "first")]);
/// let occupied = map.try_insert(1, "second").unwrap_err();
/// assert_eq!((*occupied.current, occupied.value), ("first", "second"));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct OccupiedError<'a, K, V> {
    /// The entry that the key already had.
    pub current: Ref<'a, K, V>,
    /// The value that was not inserted.
    pub value: V,
}

impl<K, V> fmt::Display for OccupiedError<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the key is already in the map")
    }
}

impl<K: fmt::Debug, V: fmt::Debug> error::Error for OccupiedError<'_, K, V> {}
