//! The shared memory of sequential code, unchecked, and the ways into a lock.

mod dated;
mod entry;
mod link;
mod parcel;
mod slim;
mod word;

pub use dated::DatedWord;
pub use entry::{Offer, Parts, Scope, run_plain};
pub use link::{Held, Link, Target};
pub use parcel::Parcel;
pub use slim::{SlimLink, Tags};
pub use word::{Direct, Register, Root, View, Word};
