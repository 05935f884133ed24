//! Runs the shipped engine one shared-memory step at a time, under a schedule of your choice.
//!
//! The crate is empty without its `schedule` feature. `docs/checking.md` is the
//! manual. Start with `scenario` to check an object, or `runner` to script threads by hand.

#![cfg(feature = "schedule")]

pub mod items;
pub mod paper;
pub mod quarantine;
pub mod runner;
pub mod scenario;
pub mod subjects;

pub use arbitrary;
