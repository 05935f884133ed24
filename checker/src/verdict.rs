//! The answer to a check.

use crate::history::OperationId;
use std::fmt;

/// The answer to a check.
///
/// ```
/// use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Queue};
/// use seniorobj_check::{History, ProcessId, check};
///
/// let mut history = History::new();
/// let push = history.add_completed(ProcessId(0), Push(1), Pushed, 0..=1);
/// let pop = history.add_completed(ProcessId(1), Pop, Value(None), 2..=3);
///
/// let verdict = check(&Queue::new(), &history);
/// assert!(!verdict.is_linearizable());
/// assert_eq!(verdict.violation().unwrap().operations(), [push, pop]);
/// assert!(verdict.describe(&history).contains("Pop -> Value(None)"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use = "a check has no effect but its verdict"]
pub enum Verdict {
    /// Some order of the calls respects their times and the model.
    Linearizable,
    /// No order does.
    NotLinearizable(Violation),
    /// The budget ran out first.
    Unknown(Limit),
}

impl Verdict {
    /// Whether the history is known to be linearizable.
    pub fn is_linearizable(&self) -> bool {
        matches!(self, Self::Linearizable)
    }

    /// The calls at fault, if the history is known not to be linearizable.
    pub fn violation(&self) -> Option<&Violation> {
        match self {
            Self::NotLinearizable(violation) => Some(violation),
            Self::Linearizable | Self::Unknown(_) => None,
        }
    }

    pub(crate) fn at_fault(&self) -> &[OperationId] {
        self.violation().map_or(&[], Violation::operations)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Linearizable => "linearizable",
            Self::NotLinearizable(_) => "not linearizable",
            Self::Unknown(Limit::Time) => "unknown: out of time",
            Self::Unknown(Limit::Memory) => "unknown: out of memory",
        })
    }
}

/// The calls at fault in a history. See [`Verdict`] for an example.
///
/// They are not linearizable on their own, and the other calls do not explain them. They are cut
/// down as far as a bounded amount of work allows, usually to fewer than ten. Where equal calls
/// would keep the list long, on a mutex or a collection with repeated values, the calls that
/// cancel out in the longest order that works are left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Violation {
    pub(crate) operations: Vec<OperationId>,
}

impl Violation {
    /// The calls, in the order they began.
    pub fn operations(&self) -> &[OperationId] {
        &self.operations
    }
}

/// The part of a [`Checker`](crate::Checker)'s budget that ran out.
///
/// ```
/// use seniorobj_check::models::{Map, MapOp};
/// use seniorobj_check::{Checker, History, Limit, ProcessId, Verdict};
///
/// let mut history = History::new();
/// history.add_completed(ProcessId(0), MapOp::Insert("a", 1), None, 0..=1);
/// let verdict = Checker::new().memory_limit(0).check(&Map::new(), &history);
/// assert_eq!(verdict, Verdict::Unknown(Limit::Memory));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The timeout.
    Time,
    /// The memory limit.
    Memory,
}
