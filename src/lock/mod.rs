//! The lock: its words, and the two paths by which a call gets its thunk applied.
//!
//! Both paths end the same way. A *run* plans the thunk against one generation of the owner word,
//! buffering its stores in the runner's own log. One CAS of that word commits the log, and anyone
//! may then apply it. The paths differ in what the run expects to find there: an idle lock
//! ([`ticketless`]) or the call that Algorithm 1 installed ([`ticketed`]).

mod announcement;
mod call;
mod ledger;
mod log;
mod nesting;
mod owner;
mod patience;
mod run;
mod store;
mod ticketed;
mod ticketless;

pub(crate) use announcement::Announcement;
pub use announcement::{Descriptor, MAX_WORDS};
pub(crate) use call::Call;
pub(crate) use ledger::Scratch;
pub(crate) use log::Log;
pub(crate) use nesting::{Frame, assert_not_nested};
pub use owner::OwnerWord;
pub use patience::Patience;
pub(crate) use run::Effort;
pub use run::{RawTx, Stale};
pub(crate) use store::{Place, Slim};

use crate::candidate::Board;
use crate::cells::Identity;
use crate::sync::const_fn;

/// The paper's three objects, on one cache line.
#[derive(Debug)]
#[repr(C)]
pub struct RawLock {
    /// `Owner`.
    pub owner: OwnerWord,
    /// `Next` and `Cand`.
    pub board: Board,
    pub(crate) identity: Identity,
    pub(crate) patience: Patience,
    /// Calls are spread over many locks like this one, so it backs off more briefly.
    pub(crate) is_shard: bool,
}

impl RawLock {
    const_fn! {
        pub(crate) fn new() -> Self {
            Self {
                owner: OwnerWord::new(),
                board: Board::new(),
                identity: Identity::new(),
                patience: Patience::DEFAULT,
                is_shard: false,
            }
        }
    }
}
