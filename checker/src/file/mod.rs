//! Reads and checks histories stored as JSON Lines, as the command does.
//!
//! Each line is one event, in real-time order:
//!
//! | Field | Meaning |
//! |---|---|
//! | `process` | who calls, as a number or a string; one open call at a time |
//! | `type` | `invoke`, then `ok` (it took effect), `fail` (it did not) or `info` (unknown) |
//! | `f` | the operation; see [`ModelName`] |
//! | `key` | for `kv` and `map` |
//! | `value` | on `invoke` the argument, on `ok` the result; `null` for none |
//!
//! The text is UTF-8 or UTF-16. A line may hold 16 MiB and nest 64 levels deep.
//!
//! ```
//! use seniorobj_check::Checker;
//! use seniorobj_check::file::{HistoryFile, ModelName};
//!
//! let text = r#"
//! {"process": 0, "type": "invoke", "f": "pop"}
//! {"process": 0, "type": "ok", "f": "pop", "value": 7}
//! "#;
//! let history = HistoryFile::read(ModelName::Queue, text.as_bytes())?;
//! assert!(!history.is_empty());
//! let verdict = history.check(&Checker::new());
//! assert!(history.describe(&verdict).ends_with("lines 2-3  process 0  pop -> 7"));
//!
//! let mut page = Vec::new();
//! history.write_html(&verdict, &mut page)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod events;
mod lines;
mod model_name;
mod notation;
mod value;

pub use error::ReadError;
pub use model_name::{ModelName, UnknownModel};

use crate::models::{Kv, Map, PriorityQueue, Queue, Register, Stack};
use crate::report::{self, labels::Labels};
use crate::{Checker, History, Model, ProcessId, Progress, Verdict};
use notation::{Collections, Maps, Notation, Registers, Stores};
use std::fmt;
use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use value::Value;

/// A history read from a file, with its model. Its times are line numbers.
///
/// See the [module](self) for an example.
pub struct HistoryFile {
    model: ModelName,
    contents: Box<dyn Contents + Send + Sync + UnwindSafe + RefUnwindSafe>,
}

impl HistoryFile {
    /// Reads a whole history. `input` needs no buffering.
    ///
    /// # Errors
    ///
    /// At the first line that cannot be read or makes no sense for `model`. No input panics.
    pub fn read(model: ModelName, mut input: impl Read) -> Result<Self, ReadError> {
        Self::read_any(model, &mut input)
    }

    /// Not generic, so that the reader and the six checks are compiled once, in this crate.
    fn read_any(model: ModelName, input: &mut dyn Read) -> Result<Self, ReadError> {
        macro_rules! read {
            ($notation:ty, $model:expr) => {{
                let (history, processes) = events::read::<$notation>(input)?;
                let labels = FileLabels::<$notation> { processes, notation: PhantomData };
                Self { model, contents: Box::new(Typed { model: $model, history, labels }) }
            }};
        }
        Ok(match model {
            ModelName::Queue => read!(Collections<false>, Queue::new()),
            ModelName::Stack => read!(Collections<false>, Stack::new()),
            ModelName::PriorityQueue => read!(Collections<true>, PriorityQueue::new()),
            ModelName::Map => read!(Maps, Map::new()),
            ModelName::Register => read!(Registers, Register::new(Value::Null)),
            ModelName::Kv => read!(Stores, Kv::new()),
        })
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

    /// Like [`Verdict::write_html`], with line numbers and the file's own words.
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

/// A history and its model, whatever their types.
trait Contents {
    fn is_empty(&self) -> bool;
    fn check(&self, checker: &Checker, report: &mut dyn FnMut(Progress)) -> Verdict;
    fn describe(&self, verdict: &Verdict) -> String;
    fn write_html(&self, verdict: &Verdict, out: &mut dyn Write) -> io::Result<()>;
}

struct Typed<M: Model, N> {
    model: M,
    history: History<M::Input, M::Output>,
    labels: FileLabels<N>,
}

impl<M: Model, N: Notation<Input = M::Input, Output = M::Output>> Contents for Typed<M, N> {
    fn is_empty(&self) -> bool {
        self.history.operations().is_empty()
    }

    fn check(&self, checker: &Checker, report: &mut dyn FnMut(Progress)) -> Verdict {
        checker.check_with_progress(&self.model, &self.history, report)
    }

    fn describe(&self, verdict: &Verdict) -> String {
        report::text::describe(verdict, &self.history, &self.labels)
    }

    fn write_html(&self, verdict: &Verdict, out: &mut dyn Write) -> io::Result<()> {
        report::html::write(verdict, &self.history, &self.labels, out)
    }
}

struct FileLabels<N> {
    processes: Vec<Value>,
    notation: PhantomData<N>,
}

impl<N: Notation> Labels<N::Input, N::Output> for FileLabels<N> {
    const CLOCK: &str = "line";

    fn process(&self, process: ProcessId) -> String {
        self.processes[process.0].to_string()
    }

    fn input(&self, input: &N::Input) -> String {
        N::show_input(input)
    }

    fn output(&self, output: &N::Output) -> Option<String> {
        N::show_output(output)
    }
}
