//! Where a call's place in the order comes from.

use std::cell::RefCell;
use std::collections::VecDeque;

use seniorobj::internal::testing::Ticket;

use crate::paper::watch::Keyed;

/// A descriptor by value, ordered by its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Token {
    pub(super) key: Ticket,
    pub(super) caller: Caller,
}

impl Keyed for Token {
    fn key(self) -> Ticket {
        self.key
    }
}

/// A process, and which of its calls this is, counted from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Caller {
    pub(super) process: usize,
    pub(super) sequence: u64,
}

/// The static key of a process's call with this sequence number.
pub fn cantor(process: usize, sequence: u64) -> Ticket {
    let diagonal = process as u64 + sequence;
    Ticket(diagonal * (diagonal + 1) / 2 + sequence)
}

/// The processes that have no call under way. They take turns, highest number first, so the first
/// call has a larger static key than many that follow it.
pub(super) struct Processes(RefCell<VecDeque<Caller>>);

impl Processes {
    pub(super) fn new(count: usize) -> Self {
        let idle = (0..count).rev().map(|process| Caller { process, sequence: 1 });
        Self(RefCell::new(idle.collect()))
    }

    /// Runs `call` as the process that has been idle longest.
    pub(super) fn with_next<R>(&self, call: impl FnOnce(Caller) -> R) -> R {
        let caller = self.0.borrow_mut().pop_front().expect("more calls at once than processes");
        let result = call(caller);
        self.0.borrow_mut().push_back(Caller { sequence: caller.sequence + 1, ..caller });
        result
    }
}
