//! Wait-free objects from sequential code.
//!
//! Put a state in a [`SeniorObj`] and give each operation to it as a closure. Operations are
//! linearizable, and no thread can hold up another: whoever finds a stalled operation in the way
//! finishes it. For ready-made queues, a stack, a priority queue and a hash map, use the
//! `seniorobj-collections` crate.
//!
//! ```
//! use seniorobj::{SeniorObj, TxCell};
//!
//! #[derive(Default)]
//! struct Mean {
//!     sum: TxCell<f64>,
//!     count: TxCell<u32>,
//! }
//!
//! let mean = SeniorObj::new(Mean::default());
//! let add = |sample: f64| {
//!     mean.apply(move |mean, tx| {
//!         let sum = tx.update(&mean.sum, |sum| sum + sample)?;
//!         let count = tx.update(&mean.count, |count| count + 1)?;
//!         Ok(sum / f64::from(count))
//!     })
//! };
//! add(1.0);
//! assert_eq!(add(2.0), 1.5);
//! ```
//!
//! # What it costs
//!
//! - Without contention, an operation costs one atomic instruction to say where it reads, one to
//!   commit and one for each cell it changes.
//! - Operations on one object run one at a time. More threads do not make it faster.
//! - Under contention a call spins for a bounded time ([`Patience`]) and then takes a ticket. From
//!   there the calls that were ahead of it bound how many it helps, however many arrive later.
//!   They bound its steps too, except that on x86 a crowd of over 32 calls at one object must read
//!   a flag per thread.
//! - A closure may run more than once, on any thread that uses the object.
//! - The allocator is not wait-free. [`TxBox`] and [`TxVec`] call it. A closure on plain cells does
//!   not, unless it is large or has a destructor, or its result does, and it needs a ticket.
//! - A replaced value is dropped before the call returns, unless another call may be reading it. A
//!   thread that stops in mid-call holds back only the values that the object had then.
//!
//! # How it works
//!
//! The lock is SeniorLock, from Tong Che, *Wait-Free Locks Should Not Fear Later Arrivals*. Helping
//! rests on a log, after Naama Ben-David, Guy Blelloch and Yuanhao Wei, *Lock-Free Locks
//! Revisited*. Each run of a closure buffers its stores, one run commits them with a single
//! compare-and-swap, and any thread may then apply them.

mod atomics;
mod cells;
#[doc(hidden)]
pub mod internal;
mod lock;
mod objects;
mod protection;
mod reclamation;
mod records;
mod stamp;
mod storage;
mod threads;

pub use lock::{Patience, Stale};
pub use objects::{SeniorLock, SeniorObj, Tx, TxBox, TxCell, TxVec};
pub use threads::reserve_seats;

/// Runs the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/migrating.md")]
#[doc = include_str!("../docs/own-objects.md")]
struct Manual;
