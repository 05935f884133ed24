//! dashmap's references have methods that would hide the value's own on a plain [`crate::Ref`].

use std::fmt;
use std::ops::Deref;

/// A [`crate::Ref`] with the methods of dashmap's. It holds up no call on any thread.
///
/// ```
/// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]);
/// let old = map.get(&1).unwrap();
/// map.insert(1, 'b');
/// assert_eq!(*old, 'a');
/// ```
pub struct Ref<'a, K, V>(pub(super) crate::Ref<'a, K, V>);

/// What an entry returns. It cannot change the value, and keeps no other thread from the key.
pub type RefMut<'a, K, V> = Ref<'a, K, V>;

impl<'a, K, V> Ref<'a, K, V> {
    /// The key.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]);
    /// assert_eq!(map.get(&1).unwrap().key(), &1);
    /// ```
    #[inline]
    pub fn key(&self) -> &K {
        self.0.key()
    }

    /// The value.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]);
    /// assert_eq!(map.get(&1).unwrap().value(), &'a');
    /// ```
    #[inline]
    pub fn value(&self) -> &V {
        self.0.value()
    }

    /// The key and the value.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, 'a')]);
    /// assert_eq!(map.get(&1).unwrap().pair(), (&1, &'a'));
    /// ```
    #[inline]
    pub fn pair(&self) -> (&K, &V) {
        self.0.pair()
    }

    /// Itself, since there is no lock to weaken.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::new();
    /// assert_eq!(*map.entry(1).or_insert('a').downgrade(), 'a');
    /// ```
    #[must_use]
    pub fn downgrade(self) -> Self {
        self
    }

    /// A reference to a part of the value. `part` runs whenever that is read.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, ('a', 'b'))]);
    /// assert_eq!(*map.get(&1).unwrap().map(|pair| &pair.1), 'b');
    /// ```
    pub fn map<F, T: ?Sized>(self, part: F) -> MappedRef<'a, K, V, T>
    where
        F: Fn(&V) -> &T + Send + Sync + 'a,
    {
        MappedRef { whole: self, part: Box::new(part) }
    }

    /// Like [`map`](Self::map), for a part that may be missing. Reading panics if `part` finds it
    /// now and not then.
    ///
    /// # Errors
    ///
    /// Hands the reference back if `part` finds nothing.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, vec!['a'])]);
    /// let whole = map.get(&1).unwrap().try_map(|list| list.get(1)).unwrap_err();
    /// assert_eq!(*whole.try_map(|list| list.first()).unwrap(), 'a');
    /// ```
    pub fn try_map<F, T: ?Sized>(self, part: F) -> Result<MappedRef<'a, K, V, T>, Self>
    where
        F: Fn(&V) -> Option<&T> + Send + Sync + 'a,
    {
        if part(&self).is_none() {
            return Err(self);
        }
        Ok(self.map(move |whole| part(whole).expect("the part was there before")))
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
        self.0.fmt(f)
    }
}

/// A part of a value, from [`Ref::map`].
///
/// ```
/// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, ('a', 'b'))]);
/// assert_eq!(map.get(&1).unwrap().map(|pair| &pair.1).to_string(), "b");
/// ```
pub struct MappedRef<'a, K, V, T: ?Sized> {
    whole: Ref<'a, K, V>,
    part: Box<dyn Fn(&V) -> &T + Send + Sync + 'a>,
}

impl<K, V, T: ?Sized> MappedRef<'_, K, V, T> {
    /// The key.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, ('a', 'b'))]);
    /// assert_eq!(map.get(&1).unwrap().map(|pair| &pair.1).key(), &1);
    /// ```
    pub fn key(&self) -> &K {
        self.whole.key()
    }

    /// The part.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, ('a', 'b'))]);
    /// assert_eq!(map.get(&1).unwrap().map(|pair| &pair.1).value(), &'b');
    /// ```
    pub fn value(&self) -> &T {
        (self.part)(&self.whole)
    }

    /// The key and the part.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::from([(1, ('a', 'b'))]);
    /// assert_eq!(map.get(&1).unwrap().map(|pair| &pair.1).pair(), (&1, &'b'));
    /// ```
    pub fn pair(&self) -> (&K, &T) {
        (self.key(), self.value())
    }
}

impl<K, V, T: ?Sized> Deref for MappedRef<'_, K, V, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value()
    }
}

impl<K, V, T: AsRef<U> + ?Sized, U: ?Sized> AsRef<U> for MappedRef<'_, K, V, T> {
    fn as_ref(&self) -> &U {
        self.value().as_ref()
    }
}

impl<K: fmt::Debug, V, T: fmt::Debug + ?Sized> fmt::Debug for MappedRef<'_, K, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MappedRef").field("key", self.key()).field("value", &self.value()).finish()
    }
}

impl<K, V, T: fmt::Display + ?Sized> fmt::Display for MappedRef<'_, K, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}

/// Writes the value.
#[cfg(feature = "serde")]
impl<K, V: serde::Serialize> serde::Serialize for Ref<'_, K, V> {
    fn serialize<Z: serde::Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        self.0.serialize(serializer)
    }
}

/// Writes the part.
#[cfg(feature = "serde")]
impl<K, V, T: serde::Serialize + ?Sized> serde::Serialize for MappedRef<'_, K, V, T> {
    fn serialize<Z: serde::Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        self.value().serialize(serializer)
    }
}
