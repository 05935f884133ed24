//! Searches of queue and stack histories that put off ordering a push until its value leaves.
//!
//! The general search orders pushes as they happen and learns of a wrong guess only at the pop, so
//! its states multiply with the length of the collection. Here only the other calls are ordered,
//! and each pop picks its push. Values may repeat. A `len` above zero is passed over.

mod ledger;
mod queue;
mod stack;

pub(crate) use ledger::{Deferred, Ledger};
pub(crate) use queue::Fifo;
pub(crate) use stack::Lifo;
