//! A history read from a file, whatever its model.

use super::error::ReadError;
use super::model_name::ModelName;
use super::notation::{Collections, Maps, Mutexes, Registers, Stores};
use super::pairing;
use super::typed::{AnyModel, Typed};
use super::value::Value;
use super::warnings::Warning;
use crate::budget::Progress;
use crate::checker::Checker;
use crate::models::{Kv, Map, Mutex, PriorityQueue, Queue, Register, Stack};
use crate::report::Explanation;
use crate::verdict::Verdict;
use std::fmt;
use std::io::{self, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// How to read a file.
///
/// ```
/// use seniorobj_check::Checker;
/// use seniorobj_check::file::{ModelName, ReadOptions};
///
/// let text = "{:process 0, :type :invoke, :f :write, :value [:x 1]}
///             {:process 0, :type :ok,     :f :write, :value [:x 1]}
///             {:process 0, :type :invoke, :f :read,  :value [:y nil]}
///             {:process 0, :type :ok,     :f :read,  :value [:y nil]}";
/// let history = ReadOptions::new(ModelName::Register).independent(true).read(text.as_bytes())?;
/// assert!(history.check(&Checker::new()).is_linearizable());
/// # Ok::<(), seniorobj_check::file::ReadError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    model: ModelName,
    independent: bool,
}

impl ReadOptions {
    /// The calls are on one object that should behave like `model`.
    pub const fn new(model: ModelName) -> Self {
        Self { model, independent: false }
    }

    /// Whether each key is an object of its own. A call's key is its `key` field, or else its
    /// values are Jepsen's `[key value]` pairs.
    #[must_use]
    pub const fn independent(mut self, independent: bool) -> Self {
        self.independent = independent;
        self
    }

    /// See [`HistoryFile::read`].
    ///
    /// # Errors
    ///
    /// At the first event that cannot be read or makes no sense for the model.
    pub fn read(&self, mut input: impl Read) -> Result<HistoryFile, ReadError> {
        self.read_any(&mut input)
    }

    /// Not generic, so that the reader and the checks are compiled once, in this crate.
    fn read_any(&self, input: &mut dyn Read) -> Result<HistoryFile, ReadError> {
        macro_rules! read {
            ($notation:ty, $model:expr) => {{
                let (contents, warnings) = pairing::read::<$notation>(input, self.independent)?;
                let contents = Box::new(Typed { model: $model, contents });
                HistoryFile { model: self.model, contents, warnings }
            }};
        }
        Ok(match self.model {
            ModelName::Queue => read!(Collections<false>, Queue::new()),
            ModelName::Stack => read!(Collections<false>, Stack::new()),
            ModelName::PriorityQueue => read!(Collections<true>, PriorityQueue::new()),
            ModelName::Map => read!(Maps, Map::new()),
            ModelName::Register => read!(Registers, Register::new(Value::Null)),
            ModelName::Kv => read!(Stores, Kv::new()),
            ModelName::Mutex => read!(Mutexes, Mutex::new()),
        })
    }
}

/// A history read from a file, with its model.
///
/// Reports name a call by its lines, or by the numbers of its events if events share a line.
///
/// See the [module](crate::file) for an example.
pub struct HistoryFile {
    model: ModelName,
    contents: Box<dyn AnyModel + Send + Sync + UnwindSafe + RefUnwindSafe>,
    warnings: Vec<Warning>,
}

impl HistoryFile {
    /// Reads a whole history in any of the formats. `input` needs no buffering.
    ///
    /// # Errors
    ///
    /// At the first event that cannot be read or makes no sense for `model`. No input panics.
    pub fn read(model: ModelName, input: impl Read) -> Result<Self, ReadError> {
        ReadOptions::new(model).read(input)
    }

    /// Reasons to doubt that the file was read as it was meant. They do not change the verdict.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether the file had no events. Such a history is linearizable.
    pub fn is_empty(&self) -> bool {
        self.contents.is_empty()
    }

    /// See [`Checker::check`]. Operations are numbered in the order of their `invoke` lines.
    pub fn check(&self, checker: &Checker) -> Verdict {
        self.check_with_progress(checker, |_| {})
    }

    /// See [`Checker::check_with_progress`].
    pub fn check_with_progress(
        &self,
        checker: &Checker,
        mut report: impl FnMut(Progress),
    ) -> Verdict {
        self.contents.check(checker, &mut report)
    }

    /// Like [`Verdict::describe`], with line numbers and the file's own words.
    ///
    /// # Panics
    ///
    /// May panic if `verdict` is about another history.
    pub fn describe(&self, verdict: &Verdict) -> String {
        self.contents.describe(verdict)
    }

    /// Like [`explain`](crate::explain), with line numbers and the file's own words.
    ///
    /// # Panics
    ///
    /// May panic if `verdict` is about another history.
    pub fn explain(&self, verdict: &Verdict) -> Explanation {
        self.contents.explain(verdict)
    }

    /// Like [`Explanation::write_html`], with line numbers and the file's own words.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    ///
    /// # Panics
    ///
    /// May panic if `verdict` is about another history.
    pub fn write_html(&self, verdict: &Verdict, mut out: impl Write) -> io::Result<()> {
        self.contents.write_html(verdict, &mut out)
    }
}

impl fmt::Debug for HistoryFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HistoryFile").field("model", &self.model).finish_non_exhaustive()
    }
}
