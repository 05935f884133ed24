//! What users build their own objects from. The cells here wrap bare ones in [`Claimed`], which
//! refuses every lock but one.

mod boxed;
mod claim;
mod claimant;
mod object;
mod plain;
mod tx;
mod vec;

pub use boxed::TxBox;
pub use claim::Claimed;
pub use object::{SeniorLock, SeniorObj};
pub use plain::TxCell;
pub use tx::Tx;
pub use vec::TxVec;
