use std::hash::RandomState;
use std::marker::PhantomData;

use super::map::HashMap;
use super::set::HashSet;

/// How papaya would resize. Here it changes nothing: a write that waited for a resize would not be
/// wait-free, so each moves a few buckets.
///
/// ```
/// use seniorobj_collections::compat::papaya::{HashMap, ResizeMode};
///
/// assert!(HashMap::<u8, u8>::builder().resize_mode(ResizeMode::Blocking).build().is_empty());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResizeMode {
    /// This many entries with each write.
    Incremental(usize),
    /// All at once.
    Blocking,
}

impl Default for ResizeMode {
    fn default() -> Self {
        Self::Incremental(64)
    }
}

macro_rules! builder {
    ($builder:ident, $built:ident<$($p:ident),+>, $start:literal) => {
        #[doc = concat!("Gathers the settings of a [`", stringify!($built), "`].")]
        ///
        #[doc = concat!("```\n", $start, "\nassert!(builder.build().is_empty());\n```")]
        #[derive(Debug)]
        #[must_use]
        pub struct $builder<$($p,)+ S = RandomState> {
            capacity: usize,
            hasher: S,
            built: PhantomData<fn() -> $built<$($p),+>>,
        }

        impl<$($p),+> $built<$($p),+> {
            /// The default settings.
            ///
            #[doc = concat!("```\n", $start, "\nassert!(builder.build().is_empty());\n```")]
            pub fn builder() -> $builder<$($p),+> {
                $builder { capacity: 0, hasher: RandomState::new(), built: PhantomData }
            }
        }

        impl<$($p,)+ S> $builder<$($p,)+ S> {
            /// Sets the hasher.
            ///
            #[doc = concat!("```\n", $start)]
            /// assert!(builder.hasher(std::hash::RandomState::new()).build().is_empty());
            /// ```
            pub fn hasher<H>(self, hasher: H) -> $builder<$($p,)+ H> {
                $builder { capacity: self.capacity, hasher, built: PhantomData }
            }

            /// Asks for buckets for about `capacity` entries.
            ///
            #[doc = concat!("```\n", $start, "\nassert!(builder.capacity(99).build().capacity() >= 99);\n```")]
            pub fn capacity(self, capacity: usize) -> Self {
                Self { capacity, ..self }
            }

            /// Changes nothing: see [`ResizeMode`].
            ///
            #[doc = concat!("```\n", $start)]
            /// assert!(builder.resize_mode(Default::default()).build().is_empty());
            /// ```
            pub fn resize_mode(self, _mode: ResizeMode) -> Self {
                self
            }

            /// An empty collection with these settings.
            ///
            /// # Panics
            ///
            /// If the capacity cannot be allocated.
            ///
            #[doc = concat!("```\n", $start, "\nassert!(builder.build().is_empty());\n```")]
            #[track_caller]
            pub fn build(self) -> $built<$($p,)+ S> {
                $built::with_capacity_and_hasher(self.capacity, self.hasher)
            }
        }
    };
}

builder!(
    HashMapBuilder,
    HashMap<K, V>,
    "let builder = seniorobj_collections::compat::papaya::HashMap::<u8, u8>::builder();"
);
builder!(
    HashSetBuilder,
    HashSet<K>,
    "let builder = seniorobj_collections::compat::papaya::HashSet::<u8>::builder();"
);
