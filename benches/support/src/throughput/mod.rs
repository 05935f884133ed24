//! Timed runs of many threads on one collection.
//!
//! A loop is compiled for each collection, item type, workload and meter, so the only dynamic
//! call is the one that starts a run.

mod item;
mod meter;
mod race;
mod roster;
mod runner;
mod traffic;
mod workload;

pub use item::Item;
pub use meter::{Latencies, Meter, Plain, Thinking, Timed, Working};
pub use race::{Effort, Lane, Runs, race, throughput_panel};
pub use roster::{Contender, Family, Setup};
pub use runner::{Outcome, Stop, Trial, pin_to_core};
pub use traffic::{Traffic, WINDOW};
pub use workload::{Alternate, Batches, Pattern, Split};
