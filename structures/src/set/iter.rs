use std::iter::FusedIterator;

use super::{HashSet, SetRef};
use crate::{HashMapIntoIter, Iter};

impl<K, S> HashSet<K, S> {
    /// The keys, in no particular order. It is not linearizable: see
    /// [`HashMap::iter`](crate::HashMap::iter).
    ///
    /// ```
    /// let set = seniorobj_collections::HashSet::from([1, 2]);
    /// assert_eq!(set.iter().map(|key| *key).sum::<i32>(), 3);
    /// ```
    pub fn iter(&self) -> HashSetIter<'_, K> {
        HashSetIter(self.map.iter())
    }
}

/// The keys of a [`HashSet`], from [`HashSet::iter`].
///
/// ```
/// for key in &seniorobj_collections::HashSet::from([1]) {
///     assert_eq!(*key, 1);
/// }
/// ```
#[derive(Debug)]
pub struct HashSetIter<'a, K>(Iter<'a, K, ()>);

impl<'a, K> Iterator for HashSetIter<'a, K> {
    type Item = SetRef<'a, K>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(SetRef)
    }
}

impl<K> FusedIterator for HashSetIter<'_, K> {}

impl<'a, K, S> IntoIterator for &'a HashSet<K, S> {
    type Item = SetRef<'a, K>;
    type IntoIter = HashSetIter<'a, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The keys of a [`HashSet`], moved out of it.
///
/// ```
/// assert_eq!(Vec::from_iter(seniorobj_collections::HashSet::from(["pi"])), ["pi"]);
/// ```
#[derive(Debug)]
pub struct HashSetIntoIter<K>(HashMapIntoIter<K, ()>);

impl<K> Iterator for HashSetIntoIter<K> {
    type Item = K;

    fn next(&mut self) -> Option<K> {
        self.0.next().map(|(key, ())| key)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K> ExactSizeIterator for HashSetIntoIter<K> {}
impl<K> FusedIterator for HashSetIntoIter<K> {}

impl<K, S> IntoIterator for HashSet<K, S> {
    type Item = K;
    type IntoIter = HashSetIntoIter<K>;

    fn into_iter(self) -> Self::IntoIter {
        HashSetIntoIter(self.map.into_iter())
    }
}
