//! The lock: its words, and the two paths by which a call gets its thunk applied.
//!
//! Both paths end the same way. A *run* plans the thunk against one generation of the owner word,
//! buffering its stores in the runner's own log. One CAS of that word commits the log, and anyone
//! may then apply it. The paths differ in what the run expects to find there: an idle lock
//! ([`ticketless`]) or the call that Algorithm 1 installed ([`ticketed`]).

pub(crate) mod algorithm;
mod backoff;
mod board;
mod call;
pub(crate) mod candidate;
mod descriptor;
pub(crate) mod event;
pub(crate) mod hook;
mod lanes;
mod ledger;
mod owner;
mod patience;
mod raw;
mod run;
mod thunk;
mod ticketed;
mod ticketless;
mod unopposed;

pub use backoff::Backoff;
pub use board::Board;
pub(crate) use call::Call;
pub use descriptor::{Caller, Descriptor};
pub use lanes::{Lane, Lanes};
pub(crate) use ledger::{Boxes, Ledger};
pub use owner::OwnerWord;
pub use patience::Patience;
pub use raw::RawLock;
pub use run::{Effort, RawTx, Stale};
