//! Drop-in wait-free collections.
//!
//! A thread that stops inside a mutex, a crossbeam queue or a dashmap stops the others too. Here
//! any thread can finish a stalled thread's operation, so every call returns within a bounded
//! number of its own steps. Every operation on one item or key is linearizable.
//!
//! ```
//! // use crossbeam_queue::SegQueue;
//! use seniorobj_collections::Queue as SegQueue;
//!
//! let queue = SegQueue::new();
//! queue.push("job");
//! assert_eq!(queue.pop(), Some("job"));
//! ```
//!
//! | Type | In place of | Calls the allocator |
//! |---|---|---|
//! | [`Queue`] | `SegQueue` | to grow past its capacity |
//! | [`BoundedQueue`] | `ArrayQueue` | in `new` |
//! | [`Stack`] | `Mutex<Vec>`, a Treiber stack | to grow past its capacity |
//! | [`KeyedQueue`] | `Mutex<BinaryHeap>` of jobs or timers | to grow |
//! | [`PriorityQueue`] | `Mutex<BinaryHeap>`, `SkipSet` | in `push` and `pop` |
//! | [`HashMap`] | `DashMap`, `RwLock<HashMap>` | in writes |
//! | [`HashSet`] | `DashSet`, `RwLock<HashSet>` | in writes |
//!
//! [`compat`] has the map and the set under the names and signatures of dashmap and papaya.
//!
//! # What it costs
//!
//! - Writes to one collection, end of a queue or shard of a map happen one at a time. More threads
//!   do not make a queue faster.
//! - Under contention a call spins for a bounded time, its [`Patience`], before it asks for help.
//! - The allocator is not wait-free. A thread's first call adds no allocation and takes no lock, and
//!   [`reserve_seats`] maps the memory for more than 64 threads beforehand.
//! - A removed value is dropped at once, unless somebody is reading it. A [`Ref`] keeps its own entry
//!   alive and nothing else, and what a frozen thread holds back does not grow.
//!
//! # Objects of your own
//!
//! Each collection is sequential code behind a [`SeniorObj`]. Such code is available as
//! [`TxQueue`], [`TxStack`], [`TxHeap`] and [`TxMap`], so that one wait-free step can change
//! several structures and [`TxCell`]s together.

mod arena;
mod blocks;
mod carriers;
pub mod compat;
#[cfg(doctest)]
mod compile_fail;
mod drop_all;
mod keyed;
mod linear;
mod map;
mod parcels;
mod priority;
mod sequential;
mod set;
mod wrapper;

pub use blocks::{TxHeap, TxMap, TxQueue, TxStack};
pub use carriers::MAX_BATCH;
pub use equivalent::Equivalent;
pub use keyed::{KeyedQueue, KeyedQueueIntoIter};
pub use linear::{
    BoundedQueue, BoundedQueueIntoIter, BoundedQueueTryIter, Queue, QueueIntoIter, QueueTryIter,
    Stack, StackIntoIter, StackTryIter, Unpushed,
};
pub use map::{
    Compute, HashMap, HashMapEntry, HashMapIntoIter, Iter, KeyRef, Keys, OccupiedError, Operation,
    Ref,
};
pub use priority::{PriorityQueue, PriorityQueueIntoIter};
pub use seniorobj::{
    Patience, SeniorLock, SeniorObj, Stale, Tx, TxBox, TxCell, TxVec, reserve_seats,
};
pub use set::{HashSet, HashSetIntoIter, HashSetIter, SetRef};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
