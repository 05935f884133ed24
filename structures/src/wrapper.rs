//! What every collection that wraps another one passes straight on to it.

/// Constructors, sizes and traits for `Name<.., S>`, which has its inner collection at that field
/// path and a private `const fn around(inner) -> Self`. The literal names it in examples.
macro_rules! wrapper {
    ($name:ident<$($p:ident),+> of $item:ty, $($field:ident).+: $inner:ty, $example:literal) => {
        impl<$($p),+> $name<$($p),+> {
            /// An empty collection. It allocates nothing.
            ///
            #[doc = concat!("```\nassert!(", $example, "::new().is_empty());\n```")]
            pub fn new() -> Self {
                Self::default()
            }

            /// An empty collection with buckets for about `capacity` entries.
            ///
            /// # Panics
            ///
            /// If that capacity cannot be allocated.
            ///
            #[doc = concat!("```\nassert!(", $example, "::with_capacity(99).capacity() >= 99);\n```")]
            #[track_caller]
            pub fn with_capacity(capacity: usize) -> Self {
                Self::with_capacity_and_hasher(capacity, Default::default())
            }
        }

        impl<$($p,)+ S> $name<$($p,)+ S> {
            /// An empty collection that hashes with `hasher`. It allocates nothing.
            ///
            /// ```
            /// let hasher = std::hash::RandomState::new();
            #[doc = concat!("assert!(", $example, "::with_hasher(hasher).is_empty());")]
            /// ```
            pub const fn with_hasher(hasher: S) -> Self {
                Self::around(<$inner>::with_hasher(hasher))
            }

            /// An empty collection with buckets for about `capacity` entries, that hashes with `hasher`.
            ///
            /// # Panics
            ///
            /// If that capacity cannot be allocated.
            ///
            /// ```
            /// let hasher = std::hash::RandomState::new();
            #[doc = concat!("let roomy = ", $example, "::with_capacity_and_hasher(99, hasher);")]
            /// assert!(roomy.capacity() >= 99);
            /// ```
            #[track_caller]
            pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
                Self::around(<$inner>::with_capacity_and_hasher(capacity, hasher))
            }

            /// Sets how long writes try before they take a ticket.
            ///
            /// ```
            /// use seniorobj_collections::Patience;
            ///
            #[doc = concat!("let eager = ", $example, "::new().with_patience(Patience::ZERO);")]
            /// assert_eq!(eager.patience(), Patience::ZERO);
            /// ```
            #[must_use]
            pub fn with_patience(self, patience: seniorobj::Patience) -> Self {
                Self::around(self.$($field).+.with_patience(patience))
            }

            /// How long writes try before they take a ticket.
            ///
            /// ```
            #[doc = concat!("let patience = ", $example, "::new().patience();")]
            /// assert_eq!(patience, seniorobj_collections::Patience::DEFAULT);
            /// ```
            pub fn patience(&self) -> seniorobj::Patience {
                self.$($field).+.patience()
            }

            /// The number of entries. It is not linearizable: see [`HashMap::len`](crate::HashMap::len).
            ///
            #[doc = concat!("```\nassert_eq!(", $example, "::new().len(), 0);\n```")]
            pub fn len(&self) -> usize {
                self.$($field).+.len()
            }

            /// Whether [`len`](Self::len) would be zero.
            ///
            #[doc = concat!("```\nassert!(", $example, "::new().is_empty());\n```")]
            pub fn is_empty(&self) -> bool {
                self.$($field).+.is_empty()
            }

            /// About how many entries the buckets hold before they grow. It is at least the length.
            ///
            #[doc = concat!("```\nassert!(", $example, "::with_capacity(99).capacity() >= 99);\n```")]
            pub fn capacity(&self) -> usize {
                self.$($field).+.capacity()
            }
        }

        impl<$($p,)+ S: Default> Default for $name<$($p,)+ S> {
            fn default() -> Self {
                Self::with_hasher(S::default())
            }
        }

        /// Copies what one iteration yields, and keeps the hasher and the patience. It is not
        /// linearizable.
        impl<$($p,)+ S> Clone for $name<$($p,)+ S> where $inner: Clone {
            fn clone(&self) -> Self {
                Self::around(self.$($field).+.clone())
            }
        }

        /// It is not linearizable: the answer is exact only if nobody writes to either meanwhile.
        impl<$($p,)+ S> PartialEq for $name<$($p,)+ S> where $inner: PartialEq {
            fn eq(&self, other: &Self) -> bool {
                self.$($field).+ == other.$($field).+
            }
        }

        impl<$($p,)+ S> Eq for $name<$($p,)+ S> where $inner: Eq {}

        impl<$($p,)+ S> Extend<$item> for $name<$($p,)+ S> where for<'a> &'a Self: Extend<$item> {
            fn extend<I: IntoIterator<Item = $item>>(&mut self, items: I) {
                <&Self>::extend(&mut &*self, items);
            }
        }

        impl<$($p,)+ S: Default> FromIterator<$item> for $name<$($p,)+ S> where Self: Extend<$item> {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                let mut all = Self::default();
                all.extend(items);
                all
            }
        }

        impl<$($p,)+ const N: usize> From<[$item; N]> for $name<$($p),+> where Self: Extend<$item> {
            fn from(items: [$item; N]) -> Self {
                Self::from_iter(items)
            }
        }
    };
}

pub(crate) use wrapper;
