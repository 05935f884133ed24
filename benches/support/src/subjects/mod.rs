//! Our collections and their peers, behind the traits that the measurements are written against.

pub mod catalog;
pub mod churn;
mod conduit;
mod map;
mod per_access;
mod pool;
mod treiber;

pub use conduit::{Conduit, Rtrb, Wcq};
pub use crossbeam_queue::{ArrayQueue, SegQueue};
pub use map::Map;
pub use per_access::PerAccessQueue;
pub use pool::Pool;
pub use treiber::TreiberStack;
