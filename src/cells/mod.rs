//! The shared memory of sequential code.
//!
//! [`Word`], [`Link`] and [`SlimLink`] are the bare cells that our own structures use. The public
//! cells wrap them in [`Claimed`], which refuses every lock but one.

mod boxed;
mod claim;
mod link;
mod plain;
mod slim;
mod vec;
mod word;

pub use boxed::TxBox;
pub use claim::Claimed;
pub(crate) use claim::{Identities, Identity};
pub use link::{Held, Link, Target};
pub use plain::TxCell;
pub use slim::{SlimLink, Tags};
pub use vec::TxVec;
pub use word::{Direct, Register, Root, View, Word};
