//! The traits that each stand-in takes from the collection that it wraps.

/// Everything in `wrapper!`, and also printing, filling and storing.
macro_rules! stand_in {
    ($name:ident<$($p:ident),+> of $item:ty, $($field:ident).+: $inner:ty, $example:literal) => {
        crate::wrapper::wrapper!($name<$($p),+> of $item, $($field).+: $inner, $example);

        impl<$($p,)+ S> std::fmt::Debug for $name<$($p,)+ S> where $inner: std::fmt::Debug {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.$($field).+.fmt(f)
            }
        }

        /// Each insertion is linearizable, but the whole is not.
        impl<'a, $($p,)+ S, T> Extend<T> for &'a $name<$($p,)+ S> where &'a $inner: Extend<T> {
            fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
                (&self.$($field).+).extend(items);
            }
        }

        impl<$($p,)+ S> IntoIterator for $name<$($p,)+ S> {
            type Item = $item;
            type IntoIter = <$inner as IntoIterator>::IntoIter;

            fn into_iter(self) -> Self::IntoIter {
                self.$($field).+.into_iter()
            }
        }

        /// Writes the format of `std`'s collection, and no key twice.
        #[cfg(feature = "serde")]
        impl<$($p,)+ S> serde::Serialize for $name<$($p,)+ S> where $inner: serde::Serialize {
            fn serialize<Z: serde::Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
                self.$($field).+.serialize(serializer)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de, $($p,)+ S> serde::Deserialize<'de> for $name<$($p,)+ S>
        where
            $inner: serde::Deserialize<'de>,
        {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$inner>::deserialize(deserializer).map(Self::around)
            }
        }
    };
}

pub(super) use stand_in;
