use super::reference::{Ref, RefMut};
use crate::HashMapEntry;

/// A [`HashMapEntry`] whose results are this module's references. Each write is linearizable.
///
/// It has no `Vacant` or `Occupied`. Two threads could both see `Vacant`, and a program that counts
/// on one winner would compile and be wrong. [`HashMap::try_insert`](crate::HashMap::try_insert) has one.
///
/// ```
/// let map = seniorobj_collections::compat::dashmap::DashMap::new();
/// map.entry(1).or_insert('a');
/// assert_eq!(*map.entry(1).or_insert('b'), 'a');
/// ```
#[derive(Debug)]
#[must_use = "an entry does nothing until a value is given for it"]
pub struct Entry<'a, K, V>(pub(super) HashMapEntry<'a, K, V>);

impl<'a, K: Eq + Send + Sync, V: Send + Sync> Entry<'a, K, V> {
    /// The key that was given.
    ///
    /// ```
    /// # let map = seniorobj_collections::compat::dashmap::DashMap::<u8, u8>::new();
    /// assert_eq!(map.entry(1).key(), &1);
    /// ```
    pub fn key(&self) -> &K {
        self.0.key()
    }

    /// Takes the key back, and leaves the map alone.
    ///
    /// ```
    /// # let map = seniorobj_collections::compat::dashmap::DashMap::<u8, u8>::new();
    /// assert_eq!(map.entry(1).into_key(), 1);
    /// ```
    pub fn into_key(self) -> K {
        self.0.into_key()
    }

    /// See [`HashMapEntry::or_insert`].
    ///
    /// ```
    /// # let map = seniorobj_collections::compat::dashmap::DashMap::new();
    /// assert_eq!((*map.entry(1).or_insert('a'), *map.entry(1).or_insert('b')), ('a', 'a'));
    /// ```
    pub fn or_insert(self, value: V) -> RefMut<'a, K, V> {
        Ref(self.0.or_insert(value))
    }

    /// See [`HashMapEntry::or_default`].
    ///
    /// ```
    /// # let map = seniorobj_collections::compat::dashmap::DashMap::<u8, u8>::new();
    /// assert_eq!(*map.entry(1).or_default(), 0);
    /// ```
    pub fn or_default(self) -> RefMut<'a, K, V>
    where
        V: Default,
    {
        Ref(self.0.or_default())
    }

    /// See [`HashMapEntry::or_insert_with`]. Unlike in dashmap, threads that race may each run `make`.
    ///
    /// ```
    /// # let map = seniorobj_collections::compat::dashmap::DashMap::new();
    /// assert_eq!(*map.entry(12).or_insert_with(|| 144), 144);
    /// ```
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> RefMut<'a, K, V> {
        Ref(self.0.or_insert_with(make))
    }

    /// See [`HashMapEntry::or_try_insert_with`].
    ///
    /// # Errors
    ///
    /// That of `make`. Nothing is inserted.
    ///
    /// ```
    /// # let ports = seniorobj_collections::compat::dashmap::DashMap::<&str, u16>::new();
    /// assert_eq!(*ports.entry("http").or_try_insert_with(|| "80".parse()).unwrap(), 80);
    /// ```
    pub fn or_try_insert_with<E>(
        self,
        make: impl FnOnce() -> Result<V, E>,
    ) -> Result<RefMut<'a, K, V>, E> {
        self.0.or_try_insert_with(make).map(Ref)
    }

    /// See [`HashMapEntry::insert`].
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]);
    /// assert_eq!(*map.entry(1).insert('b'), 'b');
    /// ```
    pub fn insert(self, value: V) -> RefMut<'a, K, V> {
        Ref(self.0.insert(value))
    }
}
