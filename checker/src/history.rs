//! What was called, by whom, when, and with what result.

use std::fmt;
use std::ops::{Index, RangeInclusive};

/// The return time of a call that never returns.
pub(crate) const NEVER: u64 = u64::MAX;

/// Who made a call: a thread, a task or a client.
///
/// It labels reports. Only times order the calls.
///
/// ```
/// # use seniorobj_check::ProcessId;
/// assert_eq!(ProcessId(3).to_string(), "3");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessId(pub usize);

impl fmt::Display for ProcessId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Names one operation of a [`History`].
///
/// ```
/// # use seniorobj_check::{History, ProcessId};
/// let mut history = History::<_, ()>::new();
/// let id = history.invoke(ProcessId(0), "flush");
/// assert_eq!(*history[id].input(), "flush");
/// assert_eq!(id.index(), 0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OperationId(pub(crate) usize);

impl OperationId {
    /// The position in [`History::operations`]. See [`OperationId`] for an example.
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Outcome<O> {
    Pending,
    Returned { output: O, at: u64 },
    Failed { at: u64 },
}

/// One call and what became of it.
///
/// ```
/// # use seniorobj_check::{History, ProcessId};
/// let mut history = History::new();
/// let id = history.add_completed(ProcessId(2), "read", 7, 10..=15);
/// let read = &history[id];
/// assert_eq!((read.process(), read.input(), read.output()), (ProcessId(2), &"read", Some(&7)));
/// assert_eq!((read.called(), read.returned()), (10, Some(15)));
/// assert!(!read.is_failed());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operation<I, O> {
    process: ProcessId,
    input: I,
    called: u64,
    outcome: Outcome<O>,
}

impl<I, O> Operation<I, O> {
    /// Who called.
    pub fn process(&self) -> ProcessId {
        self.process
    }

    /// What was asked.
    pub fn input(&self) -> &I {
        &self.input
    }

    /// The result, unless the call is pending or failed.
    pub fn output(&self) -> Option<&O> {
        match &self.outcome {
            Outcome::Returned { output, .. } => Some(output),
            Outcome::Pending | Outcome::Failed { .. } => None,
        }
    }

    /// When the call began.
    pub fn called(&self) -> u64 {
        self.called
    }

    /// When the call returned or failed, unless it is pending.
    pub fn returned(&self) -> Option<u64> {
        match self.outcome {
            Outcome::Returned { at, .. } | Outcome::Failed { at } => Some(at),
            Outcome::Pending => None,
        }
    }

    /// Whether the call is known to have had no effect.
    pub fn is_failed(&self) -> bool {
        matches!(self.outcome, Outcome::Failed { .. })
    }
}

/// The calls made on one object, with inputs `I` and outputs `O`.
///
/// Build it event by event with [`invoke`](Self::invoke) and [`complete`](Self::complete), or from
/// your own clock with [`add_completed`](Self::add_completed) and
/// [`add_pending`](Self::add_pending). A call that is never completed is *pending*: it may take
/// effect at any time after it began, or never.
///
/// One call precedes another only if it returned strictly before the other began. Equal times
/// overlap, even within one process, so a coarse clock can hide a violation but not invent one.
///
/// ```
/// use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Queue};
/// use seniorobj_check::{History, ProcessId, check};
///
/// let mut history = History::new();
/// history.invoke(ProcessId(0), Push(1)); // Never returns.
/// let pop = history.invoke(ProcessId(1), Pop);
/// history.complete(pop, Value(Some(1)));
/// assert!(check(&Queue::new(), &history).is_linearizable());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct History<I, O> {
    operations: Vec<Operation<I, O>>,
    /// Later than every event so far.
    now: u64,
}

impl<I, O> History<I, O> {
    /// An empty history. It does not allocate.
    ///
    /// ```
    /// assert!(seniorobj_check::History::<u8, u8>::new().operations().is_empty());
    /// ```
    pub const fn new() -> Self {
        Self { operations: Vec::new(), now: 0 }
    }

    /// Begins a call after every event so far. See [`History`] for an example.
    pub fn invoke(&mut self, process: ProcessId, input: I) -> OperationId {
        self.add_pending(process, input, self.now)
    }

    /// Returns from a call after every event so far. See [`History`] for an example.
    ///
    /// # Panics
    ///
    /// If `id` is not a pending call of this history.
    #[track_caller]
    pub fn complete(&mut self, id: OperationId, output: O) {
        self.end(id, Some(output), self.now);
    }

    /// Ends a call that is known to have had no effect. Checks ignore it.
    ///
    /// ```
    /// # use seniorobj_check::{History, ProcessId};
    /// let mut history = History::<_, ()>::new();
    /// let refused = history.invoke(ProcessId(0), "write");
    /// history.fail(refused);
    /// assert!(history[refused].is_failed());
    /// ```
    ///
    /// # Panics
    ///
    /// If `id` is not a pending call of this history.
    #[track_caller]
    pub fn fail(&mut self, id: OperationId) {
        self.end(id, None, self.now);
    }

    /// Adds a call with the times at which it began and returned. Calls may come in any order.
    ///
    /// ```
    /// # use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Queue};
    /// # use seniorobj_check::{History, ProcessId, check};
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(1), Pop, Value(Some(1)), 20..=30);
    /// history.add_completed(ProcessId(0), Push(1), Pushed, 5..=25);
    /// assert!(check(&Queue::new(), &history).is_linearizable());
    /// ```
    ///
    /// # Panics
    ///
    /// If the call returns before it begins, or a time is `u64::MAX`.
    #[track_caller]
    pub fn add_completed(
        &mut self,
        process: ProcessId,
        input: I,
        output: O,
        times: RangeInclusive<u64>,
    ) -> OperationId {
        let (called, returned) = times.into_inner();
        assert!(called <= returned, "a call at time {called} cannot return at time {returned}");
        let id = self.add_pending(process, input, called);
        self.end(id, Some(output), returned);
        id
    }

    /// Adds a call that began at the given time and has not returned.
    ///
    /// ```
    /// # use seniorobj_check::{History, ProcessId};
    /// let mut history = History::<_, ()>::new();
    /// let frozen = history.add_pending(ProcessId(0), "pop", 12);
    /// assert_eq!(history[frozen].returned(), None);
    /// ```
    ///
    /// # Panics
    ///
    /// If the time is `u64::MAX`.
    #[inline]
    #[track_caller]
    pub fn add_pending(&mut self, process: ProcessId, input: I, called: u64) -> OperationId {
        self.advance_past(called);
        self.operations.push(Operation { process, input, called, outcome: Outcome::Pending });
        OperationId(self.operations.len() - 1)
    }

    /// Every operation, in the order added.
    ///
    /// ```
    /// # use seniorobj_check::{History, ProcessId};
    /// let mut history = History::<_, ()>::new();
    /// history.invoke(ProcessId(0), "pop");
    /// assert_eq!(history.operations().len(), 1);
    /// ```
    pub fn operations(&self) -> &[Operation<I, O>] {
        &self.operations
    }

    /// Ends a call at the given time. Without an output, it failed.
    #[track_caller]
    pub(crate) fn end(&mut self, id: OperationId, output: Option<O>, at: u64) {
        self.advance_past(at);
        let outcome = &mut self.operations[id.0].outcome;
        assert!(matches!(outcome, Outcome::Pending), "operation {} has already ended", id.0);
        *outcome = match output {
            Some(output) => Outcome::Returned { output, at },
            None => Outcome::Failed { at },
        };
    }

    #[track_caller]
    fn advance_past(&mut self, time: u64) {
        assert!(time != NEVER, "a time must be less than u64::MAX");
        self.now = self.now.max(time + 1);
    }

    /// The operations that may have had an effect, in the order they began.
    pub(crate) fn calls(&self) -> Vec<Call<'_, I, O>> {
        let mut calls = Vec::with_capacity(self.operations.len());
        let numbered = self.operations.iter().enumerate();
        calls.extend(numbered.filter(|(_, op)| !op.is_failed()).map(|(index, op)| Call {
            id: OperationId(index),
            input: &op.input,
            output: op.output(),
            called: op.called,
            returned: op.returned().unwrap_or(NEVER),
            optional: op.returned().is_none(),
        }));
        calls.sort_by_key(|call| call.called);
        calls
    }
}

impl<I, O> Default for History<I, O> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I, O> Index<OperationId> for History<I, O> {
    type Output = Operation<I, O>;

    fn index(&self, id: OperationId) -> &Self::Output {
        &self.operations[id.0]
    }
}

/// An operation as the algorithms see it. Every list of calls is sorted by `called`.
pub(crate) struct Call<'h, I, O> {
    pub(crate) id: OperationId,
    pub(crate) input: &'h I,
    pub(crate) output: Option<&'h O>,
    pub(crate) called: u64,
    pub(crate) returned: u64,
    /// A linearization may leave it out: it is pending, or narrowing has cleared it of blame.
    pub(crate) optional: bool,
}

impl<I, O> Clone for Call<'_, I, O> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I, O> Copy for Call<'_, I, O> {}
