//! Counts work, watches the clock and reports progress.

use std::time::{Duration, Instant};

/// Work between two looks at the clock. A unit is about one step of a small model.
const POLL_INTERVAL: u64 = 1 << 12;

/// How far a check has come. See [`Checker::check_with_progress`](crate::Checker::check_with_progress)
/// for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The operations that the search has got past.
    pub placed: usize,
    /// The operations to check.
    pub total: usize,
    /// The work done, in units of about one [`Model::step`](crate::Model::step).
    pub steps: u64,
    /// Whether a violation has been found and is being cut down.
    pub narrowing: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Time,
    Memory,
    /// An allowance set by [`Meter::within`] ran out.
    Work,
}

pub(crate) struct Meter<'a> {
    pub(crate) memory_limit: usize,
    pub(crate) progress: Progress,
    /// The work one trial of narrowing may take.
    pub(crate) trial_allowance: u64,
    deadline: Option<Instant>,
    work_limit: u64,
    next_poll: u64,
    report: &'a mut dyn FnMut(Progress),
}

impl<'a> Meter<'a> {
    pub(crate) fn new(
        timeout: Option<Duration>,
        memory_limit: usize,
        report: &'a mut dyn FnMut(Progress),
    ) -> Self {
        Self {
            memory_limit,
            progress: Progress::default(),
            trial_allowance: 0,
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            work_limit: u64::MAX,
            next_poll: POLL_INTERVAL,
            report,
        }
    }

    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.progress.steps += work as u64;
        if self.progress.steps >= self.next_poll {
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                // `next_poll` stays behind, so every later call stops too.
                return Err(Stop::Time);
            }
            self.next_poll = self.progress.steps + POLL_INTERVAL;
            (self.report)(self.progress);
        }
        if self.progress.steps > self.work_limit { Err(Stop::Work) } else { Ok(()) }
    }

    /// Runs `task` with the memory that is left while `bytes` are in use.
    pub(crate) fn beside<R>(&mut self, bytes: usize, task: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.memory_limit;
        self.memory_limit = outer.saturating_sub(bytes);
        let result = task(self);
        self.memory_limit = outer;
        result
    }

    /// Runs `task` with at most `allowance` more work. Unlike a time limit, this is repeatable.
    pub(crate) fn within<R>(&mut self, allowance: u64, task: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.work_limit;
        self.work_limit = outer.min(self.progress.steps.saturating_add(allowance));
        let result = task(self);
        self.work_limit = outer;
        result
    }
}
