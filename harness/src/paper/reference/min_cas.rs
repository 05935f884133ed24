//! Algorithm 3: a resettable minimum with CAS, from one register per process and one more.

use std::cell::Cell;

use super::Register;
use super::work::Reply;

/// An operation on a resettable minimum. `None` is the paper's INF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MinCasOp<T> {
    /// Changes nothing.
    Read,
    /// Keeps the smaller of this and the present value.
    MinUpdate(T),
    /// Writes the second value if the first is present.
    Cas(Option<T>, Option<T>),
}

impl<T: Copy + Ord> MinCasOp<T> {
    /// Does the operation to `value`, and gives the value from before.
    pub(super) fn apply(self, value: &mut Option<T>) -> Option<T> {
        let after = match self {
            Self::MinUpdate(x) => Some(value.map_or(x, |present| present.min(x))),
            Self::Cas(expected, new) if expected == *value => new,
            Self::Read | Self::Cas(..) => *value,
        };
        std::mem::replace(value, after)
    }
}

#[derive(Clone, Copy)]
struct Announcement<T> {
    process: usize,
    sequence: u64,
    op: MinCasOp<T>,
}

#[derive(Clone, PartialEq)]
struct State<T> {
    value: Option<T>,
    replies: Vec<Reply<Option<T>>>,
}

/// A wait-free resettable minimum for a fixed number of processes.
pub struct MinCas<T> {
    announcements: Vec<Register<Option<Announcement<T>>>>,
    state: Register<State<T>>,
    /// Each is private to its process.
    sequences: Vec<Cell<u64>>,
}

impl<T: Copy + Ord> MinCas<T> {
    /// Holds INF.
    pub fn new(processes: usize) -> Self {
        let replies = vec![Reply { sequence: 0, result: None }; processes];
        Self {
            announcements: (0..processes).map(|_| Register::new(None)).collect(),
            state: Register::new(State { value: None, replies }),
            sequences: vec![Cell::new(0); processes],
        }
    }

    /// The key of a process's operation with this sequence number, which counts from one.
    pub fn key(&self, process: usize, sequence: u64) -> u64 {
        self.announcements.len() as u64 * (sequence - 1) + process as u64
    }

    /// Does `op` for `process`, which has no other under way, and gives the value from before.
    pub fn invoke(&self, process: usize, op: MinCasOp<T>) -> Option<T> {
        self.sequences[process].update(|sequence| sequence + 1);
        let sequence = self.sequences[process].get();
        self.announcements[process].write(Some(Announcement { process, sequence, op }));
        loop {
            let reply = self.state.view(|state| state.replies[process]);
            if reply.sequence >= sequence {
                return reply.result;
            }
            self.help();
        }
    }

    /// Tries once to apply the unanswered announcement with the smallest key.
    fn help(&self) {
        let collected: Vec<_> = self.announcements.iter().filter_map(Register::read).collect();
        let seen = self.state.read();
        let unanswered =
            collected.into_iter().filter(|x| x.sequence == seen.replies[x.process].sequence + 1);
        if let Some(x) = unanswered.min_by_key(|x| self.key(x.process, x.sequence)) {
            let mut next = seen.clone();
            let result = x.op.apply(&mut next.value);
            next.replies[x.process] = Reply { sequence: x.sequence, result };
            self.state.cas(&seen, next);
        }
    }
}
