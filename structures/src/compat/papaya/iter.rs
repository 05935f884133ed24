use std::iter::FusedIterator;

use super::guard::Guard;

macro_rules! guarded_iterator {
    ($(#[$doc:meta])* $name:ident, $item:ty, $part:ident) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<'g, 'm, K, V>(pub(super) crate::Iter<'m, K, V>, pub(super) &'g Guard<'m, K, V>);

        impl<'g, K, V> Iterator for $name<'g, '_, K, V> {
            type Item = $item;

            fn next(&mut self) -> Option<Self::Item> {
                self.0.next().map(|entry| self.1.$part(entry))
            }
        }

        impl<K, V> FusedIterator for $name<'_, '_, K, V> {}
    };
}

guarded_iterator! {
    /// The entries of a map.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 'a')]);
    /// assert_eq!(map.pin().iter().next(), Some((&1, &'a')));
    /// ```
    Iter, (&'g K, &'g V), pair
}

guarded_iterator! {
    /// The keys of a map or a set.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 'a')]);
    /// assert_eq!(map.pin().keys().next(), Some(&1));
    /// ```
    Keys, &'g K, key
}

guarded_iterator! {
    /// The values of a map.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 'a')]);
    /// assert_eq!(map.pin().values().next(), Some(&'a'));
    /// ```
    Values, &'g V, value
}
