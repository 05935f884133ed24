//! Runs the shipped engine one shared-memory step at a time, under a schedule of your choice.
//!
//! The crate is empty without its `schedule` feature. `docs/schedules-and-fuzzing.md` is the
//! manual, and [`runner`] is the place to start.

#![cfg(feature = "schedule")]

pub mod paper;
pub mod quarantine;
pub mod runner;
