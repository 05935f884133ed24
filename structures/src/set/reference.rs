use std::fmt;
use std::ops::Deref;

use crate::Ref;

/// A key of a [`HashSet`](crate::HashSet), which stays readable after its removal, as a [`Ref`] does.
///
/// ```
/// let set = seniorobj_collections::HashSet::from(["pi"]);
/// let key = set.get("pi").unwrap();
/// set.clear();
/// assert_eq!(*key, "pi");
/// ```
pub struct SetRef<'a, K>(pub(crate) Ref<'a, K, ()>);

impl<K> SetRef<'_, K> {
    /// The key.
    ///
    /// ```
    /// assert_eq!(seniorobj_collections::HashSet::from([1]).get(&1).unwrap().key(), &1);
    /// ```
    #[inline]
    pub fn key(&self) -> &K {
        self.0.key()
    }

    /// Moves out a key that has left the set.
    ///
    /// # Errors
    ///
    /// As for [`Ref::try_unwrap`].
    ///
    /// ```
    /// use seniorobj_collections::{HashSet, SetRef};
    ///
    /// let set = HashSet::from([String::from("pi")]);
    /// assert!(SetRef::try_unwrap(set.get("pi").unwrap()).is_err());
    /// assert_eq!(SetRef::try_unwrap(set.remove("pi").unwrap()).unwrap(), "pi");
    /// ```
    pub fn try_unwrap(this: Self) -> Result<K, Self> {
        Ref::try_unwrap(this.0).map(|(key, ())| key).map_err(Self)
    }
}

impl<K> Deref for SetRef<'_, K> {
    type Target = K;

    #[inline]
    fn deref(&self) -> &K {
        self.key()
    }
}

impl<K: AsRef<T>, T: ?Sized> AsRef<T> for SetRef<'_, K> {
    fn as_ref(&self) -> &T {
        self.key().as_ref()
    }
}

impl<K: fmt::Debug> fmt::Debug for SetRef<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(f)
    }
}

impl<K: fmt::Display> fmt::Display for SetRef<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(f)
    }
}
