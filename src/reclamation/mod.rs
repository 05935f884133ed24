//! What has been retired, and who may still read it.

mod epoch;
mod garbage;

pub use epoch::Pin;
pub(crate) use epoch::clock;
pub use garbage::Garbage;
