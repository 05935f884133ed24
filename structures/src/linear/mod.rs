//! The queue, the bounded queue and the stack.

mod batch;
mod bounded;
mod raw;
mod shared;
mod unbounded;

pub use batch::MAX_BATCH;
pub use bounded::{BoundedQueue, BoundedQueueIntoIter, Unpushed};
pub use unbounded::{Queue, QueueIntoIter, Stack, StackIntoIter};
