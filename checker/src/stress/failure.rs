//! What a stress test found.

use super::scenario::Scenario;
use crate::history::{History, OperationId};
use crate::report::labels::{Labels, Row};
use crate::report::text::table;
use std::error::Error;
use std::fmt;

/// A scenario that went wrong. Both `Display` and `Debug` give the whole report, so `unwrap`
/// prints it.
///
/// ```
/// use seniorobj_check::stress::{FailureKind, Stress, Subject};
/// use std::sync::atomic::{AtomicU8, Ordering::SeqCst};
///
/// let counter = Subject::new(|| AtomicU8::new(0), 0)
///     .operation("next", |real| real.fetch_add(1, SeqCst) % 2, |count| (*count, *count += 1).0);
/// let failure = Stress::new().run(&counter).unwrap_err();
/// assert_eq!(failure.kind(), FailureKind::NotLinearizable);
/// assert!(failure.to_string().contains("returned 0, but only 2 was possible"));
/// // The seed leads straight to the same scenario.
/// assert!(Stress::new().seed(failure.seed()).scenarios(1).run(&counter).is_err());
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Failure {
    kind: FailureKind,
    seed: u64,
    report: String,
}

/// What went wrong. See [`Failure`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// No order of the calls gives their results.
    NotLinearizable,
    /// An operation, the constructor or the destructor panicked.
    Panic,
    /// One of them did not return within the [timeout](super::Stress::timeout).
    Hang,
    /// A history was too hard to check. Use fewer threads or calls.
    Undecided,
}

impl Failure {
    /// `headline` says what went wrong in `history`, which is a run of `scenario`.
    pub(super) fn new<I, O>(
        kind: FailureKind,
        seed: u64,
        headline: &str,
        scenario: &Scenario<I>,
        history: &History<I, O>,
        labels: &impl Labels<I, O>,
    ) -> Self {
        let mut ids: Vec<_> = (0..history.operations().len()).map(OperationId).collect();
        ids.sort_by_key(|&id| history[id].called());
        let rows = ids.into_iter().map(|id| {
            let who = match history[id].process().0 {
                0 => "first".into(),
                thread if thread <= scenario.threads.len() => format!("thread {thread}"),
                _ => "last".into(),
            };
            Row { who, ..Row::new(history, id, labels) }
        });
        let calls = match table(&rows.collect::<Vec<_>>()) {
            rows if rows.is_empty() => rows,
            rows => format!("\nThe smallest scenario found:{rows}"),
        };
        Self {
            kind,
            seed,
            report: format!("{headline}{calls}\nTo start from this scenario: .seed({seed})"),
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// The [seed](super::Stress::seed) whose first scenario this is, before shrinking.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl Error for Failure {}
