//! Timed runs of many threads on one collection.
//!
//! A loop is compiled for each collection, item type, workload and meter, so the only dynamic
//! call is the one that starts a run.

mod item;
mod meter;
mod roster;
mod runner;
mod workload;

pub use item::Item;
pub use meter::{Latencies, Meter, Plain, Thinking, Timed};
pub use roster::{Contender, Family, Setup};
pub use runner::{Outcome, Stop, Trial, pin_to_core};
pub use workload::{Alternate, Batches, Pattern, Split};
