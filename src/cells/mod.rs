//! The shared memory of sequential code.
//!
//! [`Word`] and [`Link`] are the bare cells that our own structures use. The public cells wrap
//! them with a [`Claim`], which refuses every lock but one.

mod boxed;
mod claim;
mod link;
mod plain;
mod vec;
mod word;

pub use boxed::TxBox;
pub use claim::Claimed;
pub(crate) use claim::{Identities, Identity};
pub use link::{Held, Link, Target};
pub use plain::TxCell;
pub use vec::TxVec;
pub use word::{Direct, Register, Root, View, Word};
