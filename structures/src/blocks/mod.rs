//! The sequential structures as parts of a user's own object.
//!
//! The invariant: each block enters its own claim, and then uses the bare run on its own cells
//! only. Blocks keep their numbers in ordinary words, since an object has only one root.

mod heap;
mod linear;
mod map;

pub use heap::TxHeap;
pub use linear::{TxQueue, TxStack};
pub use map::TxMap;
use seniorobj::Tx;
use seniorobj::internal::{Claimed, RawTx};

/// A structure that only one lock may use.
struct Block<C>(Claimed<C>);

impl<C> Block<C> {
    const fn new(structure: C) -> Self {
        Self(Claimed::new(structure))
    }

    #[inline]
    fn enter<'s, 't>(&'s self, tx: &'t mut Tx<'s>) -> (&'s C, &'t mut RawTx<'s>) {
        // SAFETY: see the module; this is private to it.
        unsafe { self.0.enter(tx) }
    }

    fn get_exclusive(&mut self) -> &mut C {
        self.0.get_exclusive()
    }
}

/// `len`, `is_empty` and `Debug`. `$fill` puts one item in `items`, for the examples.
macro_rules! common_methods {
    ($name:ident<$($parameter:ident),*>, $fill:literal) => {
        impl<$($parameter: Send + Sync + 'static),*> $name<$($parameter),*> {
            /// The number of items.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = SeniorObj::new(", stringify!($name), "::new());")]
            #[doc = concat!("items.apply(|items, tx| ", $fill, ");")]
            /// assert_eq!(items.apply(|items, tx| items.len(tx)), 1);
            /// ```
            pub fn len<'s>(&'s self, tx: &mut Tx<'s>) -> Result<usize, Stale> {
                let (structure, tx) = self.block.enter(tx);
                structure.len(tx)
            }

            /// Whether there are no items.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = SeniorObj::new(", stringify!($name), "::new());")]
            /// assert!(items.apply(|items, tx| items.is_empty(tx)));
            #[doc = concat!("# items.apply(|items, tx| ", $fill, ");")]
            /// ```
            pub fn is_empty<'s>(&'s self, tx: &mut Tx<'s>) -> Result<bool, Stale> {
                Ok(self.len(tx)? == 0)
            }
        }

        impl<$($parameter),*> std::fmt::Debug for $name<$($parameter),*> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

use common_methods;
