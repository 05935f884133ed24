//! Puts a verdict into words and pictures.

mod explanation;
pub(crate) mod html;
pub(crate) mod labels;
mod layout;
pub(crate) mod text;

pub use explanation::Explanation;

use crate::checker::check;
use crate::history::History;
use crate::model::Model;
use crate::parts::Case;
use crate::verdict::Verdict;
use labels::DebugLabels;
use std::fmt::Debug;
use std::io::{self, Write};

/// [`check`] for tests.
///
/// ```should_panic
/// use seniorobj_check::models::{Map, MapOp};
/// use seniorobj_check::{History, ProcessId, assert_linearizable};
///
/// let mut history = History::new();
/// history.add_completed(ProcessId(0), MapOp::Insert("a", 1), None, 0..=1);
/// history.add_completed(ProcessId(1), MapOp::Get("a"), None, 2..=3);
/// assert_linearizable(&Map::new(), &history);
/// ```
///
/// # Panics
///
/// If the history is not linearizable, naming the calls at fault, or if the verdict is unknown.
#[track_caller]
pub fn assert_linearizable<M>(model: &M, history: &History<M::Input, M::Output>)
where
    M: Model<Input: Debug, Output: Debug>,
{
    let verdict = check(model, history);
    if !verdict.is_linearizable() {
        let why = Explanation::new(&Case::new(model, history), &verdict, &DebugLabels, |_| None);
        panic!("{}\nWhy: {why}.", verdict.describe(history));
    }
}

/// Says why `history` got `verdict`, with a fixed amount of work of about a second at most.
///
/// ```
/// use seniorobj_check::models::{Register, RegisterOp::*, RegisterOutput::*};
/// use seniorobj_check::{History, ProcessId, check, explain};
///
/// let mut history = History::new();
/// let write = history.add_completed(ProcessId(0), Write(4), Written, 0..=2);
/// let read = history.add_completed(ProcessId(1), Read, Value(7), 1..=3);
///
/// let model = Register::new(3);
/// let why = explain(&model, &history, &check(&model, &history));
/// assert_eq!((why.order(), why.stuck()), (&[write][..], Some(read)));
/// assert_eq!(
///     why.to_string(),
///     "the Read at time 3 returned Value(7), but only Value(3) or Value(4) was possible"
/// );
///
/// let mut page = Vec::new(); // Or a file.
/// why.write_html(&history, &mut page)?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn explain<M>(
    model: &M,
    history: &History<M::Input, M::Output>,
    verdict: &Verdict,
) -> Explanation
where
    M: Model<State: Debug, Input: Debug, Output: Debug>,
{
    Explanation::new(&Case::new(model, history), verdict, &DebugLabels, |state| {
        Some(format!("{state:?}"))
    })
}

impl Explanation {
    /// Like [`Verdict::write_html`], with the sentence, the longest order and the model's state at
    /// each of its last 2,000 steps. See [`explain`] for an example.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    ///
    /// # Panics
    ///
    /// May panic if `history` is not the one that was explained.
    pub fn write_html<I: Debug, O: Debug>(
        &self,
        history: &History<I, O>,
        mut out: impl Write,
    ) -> io::Result<()> {
        html::write(&self.verdict, Some(self), history, &DebugLabels, &mut out)
    }
}

impl Verdict {
    /// The verdict and the calls at fault, one a line, with control characters escaped.
    ///
    /// # Panics
    ///
    /// May panic if `history` is not the one that was checked.
    pub fn describe<I: Debug, O: Debug>(&self, history: &History<I, O>) -> String {
        text::describe(self, history, &DebugLabels)
    }

    /// Draws the calls at fault, and up to 2,000 around them, as one self-contained page.
    /// [`Explanation::write_html`] adds the longest order that works.
    ///
    /// ```
    /// # use seniorobj_check::{History, check, models::Queue};
    /// # let history = History::new();
    /// let mut page = Vec::new(); // Or a file.
    /// check(&Queue::<u32>::new(), &history).write_html(&history, &mut page)?;
    /// assert!(page.starts_with(b"<!doctype html>"));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `out` fails.
    ///
    /// # Panics
    ///
    /// May panic if `history` is not the one that was checked.
    pub fn write_html<I: Debug, O: Debug>(
        &self,
        history: &History<I, O>,
        mut out: impl Write,
    ) -> io::Result<()> {
        html::write(self, None, history, &DebugLabels, &mut out)
    }
}
