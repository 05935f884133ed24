//! Splits a history by key and shares a budget among the parts.

use crate::budget::{Meter, Progress, Stop};
use crate::finding::Finding;
use crate::history::{Call, History};
use crate::methods::{Method, method_for};
use crate::model::Model;
use crate::parts::Case;
use crate::verdict::{Limit, Verdict, Violation};
use std::collections::VecDeque;
use std::time::Duration;

/// The work for each call that a key gets on its first turn, and the factor for each later turn.
const FIRST_TURN_PER_CALL: u64 = 256;
const TURN_GROWTH: u64 = 8;

/// The work that one trial of narrowing, and all of them together, may take in any case.
/// Both grow with the work it took to find the violation, the second up to a cap.
const TRIAL_BASE: u64 = 1 << 19;
const NARROWING_BASE: u64 = 1 << 23;
const NARROWING_CAP: u64 = 1 << 27;

/// Checks a history with no time limit and 1 GiB of memory. Use a [`Checker`] for other limits.
///
/// ```
/// use seniorobj_check::models::{Map, MapOp};
/// use seniorobj_check::{History, ProcessId, Verdict, check};
///
/// let mut history = History::new();
/// history.add_completed(ProcessId(0), MapOp::Insert("a", 1), None, 0..=3);
/// history.add_completed(ProcessId(1), MapOp::Get("a"), Some(1), 1..=2);
/// assert_eq!(check(&Map::new(), &history), Verdict::Linearizable);
/// ```
pub fn check<M: Model>(model: &M, history: &History<M::Input, M::Output>) -> Verdict {
    Checker::new().check(model, history)
}

/// A budget of time and memory for checks.
///
/// ```
/// use seniorobj_check::{Checker, History, models::Queue};
/// use std::time::Duration;
///
/// let checker = Checker::new().timeout(Duration::from_secs(10)).memory_limit(256 << 20);
/// assert!(checker.check(&Queue::<u32>::new(), &History::new()).is_linearizable());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checker {
    timeout: Option<Duration>,
    memory_limit: usize,
}

impl Checker {
    /// No time limit, and 1 GiB of memory.
    pub const fn new() -> Self {
        Self { timeout: None, memory_limit: 1 << 30 }
    }

    /// Limits the time of each check.
    ///
    /// The clock is read every few thousand steps, and not during the one pass that a log-linear
    /// monitor needs. A violation found in time is reported, though it may not be cut down fully.
    #[must_use]
    pub const fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Limits the bytes that the search uses to remember states. See [`Model::State`] for how
    /// their size is estimated.
    #[must_use]
    pub const fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// Checks `history` against `model`, on the calling thread.
    pub fn check<M: Model>(&self, model: &M, history: &History<M::Input, M::Output>) -> Verdict {
        self.check_with_progress(model, history, |_| {})
    }

    /// Like [`check`](Self::check), and calls `report` every few thousand steps.
    ///
    /// ```
    /// # use seniorobj_check::{Checker, History, models::Queue};
    /// # let history = History::new();
    /// let verdict = Checker::new().check_with_progress(&Queue::<u32>::new(), &history, |progress| {
    ///     eprint!("\r{} of {}", progress.placed, progress.total);
    /// });
    /// assert!(verdict.is_linearizable());
    /// ```
    pub fn check_with_progress<M: Model>(
        &self,
        model: &M,
        history: &History<M::Input, M::Output>,
        mut report: impl FnMut(Progress),
    ) -> Verdict {
        self.check_case(&Case::new(model, history), &mut report)
    }

    pub(crate) fn check_case<M: Model>(
        &self,
        case: &Case<'_, M>,
        report: &mut dyn FnMut(Progress),
    ) -> Verdict {
        let mut meter = Meter::new(self.timeout, self.memory_limit, report);
        let (method, parts) = (method_for(case.model), case.parts());
        meter.progress.total = parts.iter().map(Vec::len).sum();

        // Keys take turns, so that a hard one does not hide a plain violation in another.
        let mut turns: VecDeque<_> =
            parts.into_iter().map(|part| (FIRST_TURN_PER_CALL * part.len() as u64, part)).collect();
        let mut verdict = Verdict::Linearizable;
        while let Some((turn, part)) = turns.pop_front() {
            let allowance = if turns.is_empty() { u64::MAX } else { turn };
            let steps_before = meter.progress.steps;
            match meter.within(allowance, |meter| method.decide(&part, meter)) {
                Ok(Finding::Linearizable) => meter.progress.placed += part.len(),
                Ok(Finding::Suspects(suspects)) => {
                    let cost = meter.progress.steps - steps_before;
                    return Verdict::NotLinearizable(narrow(&*method, suspects, cost, &mut meter));
                }
                Err(Stop::Work) => turns.push_back((turn.saturating_mul(TURN_GROWTH), part)),
                Err(Stop::Memory) => verdict = Verdict::Unknown(Limit::Memory),
                Err(Stop::Time) => return Verdict::Unknown(Limit::Time),
            }
        }
        verdict
    }
}

impl Default for Checker {
    fn default() -> Self {
        Self::new()
    }
}

fn narrow<I, O>(
    method: &dyn Method<I, O>,
    suspects: Vec<Call<'_, I, O>>,
    cost: u64,
    meter: &mut Meter<'_>,
) -> Violation {
    meter.progress.narrowing = true;
    meter.trial_allowance = TRIAL_BASE + cost.saturating_mul(16);
    let allowance = NARROWING_BASE + cost.saturating_mul(128).min(NARROWING_CAP);
    Violation { operations: meter.within(allowance, |meter| method.narrow(suspects, meter)) }
}
