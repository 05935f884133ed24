//! The shared memory of sequential code, unchecked, and the way into a plain lock.

mod dated;
mod entry;
mod held;
mod link;
mod parcel;
mod slim;
mod watched;
mod word;

pub use dated::DatedWord;
pub use entry::{Missed, Parts, finish_plain, run_plain, try_plain};
pub use held::{Held, Seen};
pub use link::Link;
pub use parcel::Parcel;
pub use slim::{SlimLink, Tags};
pub use watched::{finish_watched, try_watched};
pub use word::{Direct, Register, Root, View, Word};
