use std::iter::FusedIterator;
use std::{fmt, vec};

use super::raw::Cursor;
use super::{HashMap, KeyRef, Ref};
use crate::sequential::Entry;

/// The entries of a [`HashMap`], from [`HashMap::iter`] or [`HashMap::values`].
///
/// ```
/// let map = seniorobj_collections::HashMap::from([(1, 10), (2, 20)]);
/// assert_eq!(map.iter().map(|entry| entry.key() + entry.value()).sum::<i32>(), 33);
/// ```
pub struct Iter<'a, K, V>(pub(super) Cursor<'a, K, V>);

impl<'a, K, V> Iterator for Iter<'a, K, V> {
    type Item = Ref<'a, K, V>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Ref)
    }
}

/// The keys of a [`HashMap`], from [`HashMap::keys`].
///
/// ```
/// let map = seniorobj_collections::HashMap::from([(1, 10), (2, 20)]);
/// assert_eq!(map.keys().map(|key| *key).sum::<i32>(), 3);
/// ```
pub struct Keys<'a, K, V>(pub(super) Iter<'a, K, V>);

impl<'a, K, V> Iterator for Keys<'a, K, V> {
    type Item = KeyRef<'a, K, V>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(KeyRef)
    }
}

/// The keys and values of a [`HashMap`] or a [`TxMap`](crate::TxMap), moved out of it.
///
/// ```
/// let map = seniorobj_collections::HashMap::from([(1, String::from("one"))]);
/// assert_eq!(Vec::from_iter(map), [(1, String::from("one"))]);
/// ```
pub struct HashMapIntoIter<K, V>(pub(crate) vec::IntoIter<Entry<K, V>>);

impl<K, V> Unpin for HashMapIntoIter<K, V> {}

impl<K, V> Iterator for HashMapIntoIter<K, V> {
    type Item = (K, V);

    fn next(&mut self) -> Option<(K, V)> {
        self.0.next().map(Entry::into_pair)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, V> ExactSizeIterator for HashMapIntoIter<K, V> {}

impl<K, V, S> IntoIterator for HashMap<K, V, S> {
    type Item = (K, V);
    type IntoIter = HashMapIntoIter<K, V>;

    fn into_iter(self) -> Self::IntoIter {
        HashMapIntoIter(self.raw.into_entries().into_iter())
    }
}

impl<'a, K, V, S> IntoIterator for &'a HashMap<K, V, S> {
    type Item = Ref<'a, K, V>;
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

macro_rules! fused_and_opaque {
    ($($name:ident<$($lifetime:lifetime,)? K, V>),*) => {$(
        impl<K, V> FusedIterator for $name<$($lifetime,)? K, V> {}

        impl<K, V> fmt::Debug for $name<$($lifetime,)? K, V> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

fused_and_opaque!(Iter<'_, K, V>, Keys<'_, K, V>, HashMapIntoIter<K, V>);
