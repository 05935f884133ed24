//! Models of common structures.
//!
//! | Model | Input | Output |
//! |---|---|---|
//! | [`Queue`], [`Stack`], [`PriorityQueue`] | [`CollectionOp`] | [`CollectionOutput`] |
//! | [`Map`] | [`MapOp`] | the previous value, as an `Option` |
//! | [`Register`] | [`RegisterOp`] | [`RegisterOutput`] |
//! | [`Kv`] | [`KvOp`] | [`KvOutput`] |
//! | [`Mutex`] | [`MutexOp`] | `()` |
//!
//! An output of the wrong kind for its input is a violation.

/// Defines a model that has type parameters but no data, with no bounds on its common traits.
macro_rules! dataless_model {
    ($(#[$doc:meta])* $name:ident<$($param:ident),+>) => {
        $(#[$doc])*
        pub struct $name<$($param),+>(std::marker::PhantomData<fn($($param),+)>);

        impl<$($param),+> $name<$($param),+> {
            /// The model, which starts empty.
            pub const fn new() -> Self {
                Self(std::marker::PhantomData)
            }
        }

        impl<$($param),+> Default for $name<$($param),+> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<$($param),+> Clone for $name<$($param),+> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($param),+> Copy for $name<$($param),+> {}

        impl<$($param),+> std::fmt::Debug for $name<$($param),+> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(stringify!($name))
            }
        }
    };
}

mod collection;
mod kv;
mod map;
mod mutex;
mod register;

pub use crate::vocabulary::{
    CollectionOp, CollectionOutput, KvOp, KvOutput, MapOp, MutexOp, RegisterOp, RegisterOutput,
};
pub use collection::{PriorityQueue, Queue, Stack};
pub use kv::Kv;
pub use map::Map;
pub use mutex::Mutex;
pub use register::Register;
