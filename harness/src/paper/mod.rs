//! The claims of Tong Che, *Wait-Free Locks Should Not Fear Later Arrivals*, made runnable.
//!
//! A [`Stage`] plays calls on a [`Subject`] and keeps the paper's accounts. The subject is the
//! shipped [`Engine`], with a shipped or a [`Flaw`]ed candidate, or one of the
//! [`reference`](mod@reference) constructions. `docs/paper.md` maps each claim to its test.

pub mod adversaries;
pub mod bounds;
mod cost;
mod engine;
mod flawed_mask;
mod protocol;
pub mod reference;
mod stage;
mod trail;
mod watch;

pub use cost::{Cost, Holder};
pub use engine::Engine;
pub use flawed_mask::MaskFlaw;
pub use protocol::{Flaw, Protocol};
pub use stage::{Stage, Subject, perform};
pub use trail::Milestone;
pub use watch::Watch;
