//! The queue, the bounded queue and the stack.

mod bounded;
mod raw;
mod shared;
mod unbounded;

pub use bounded::{BoundedQueue, BoundedQueueIntoIter, BoundedQueueTryIter, Unpushed};
pub use unbounded::{Queue, QueueIntoIter, QueueTryIter, Stack, StackIntoIter, StackTryIter};
