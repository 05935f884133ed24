//! The paper's other constructions, and its ablations of the owner.
//!
//! They are built from the paper's unbounded [`Register`]s, and those that follow Algorithm 1 run
//! the engine's own copy of it.

mod instance;
mod keys;
mod min_cas;
mod owner;
mod register;
mod work;

pub use instance::Instance;
pub use keys::cantor;
pub use min_cas::{MinCas, MinCasOp};
pub use owner::OwnerVariant;
pub use register::Register;
