//! Checks and reports on a file's contents in the file's own words.

use super::notation::Notation;
use super::pairing::Contents;
use crate::budget::Progress;
use crate::checker::Checker;
use crate::history::{OperationId, ProcessId};
use crate::model::Model;
use crate::parts::Case;
use crate::report::labels::Labels;
use crate::report::{Explanation, html, text};
use crate::verdict::Verdict;
use std::io::{self, Write};

/// A history and its model, whatever their types.
pub(super) trait AnyModel {
    fn is_empty(&self) -> bool;
    fn check(&self, checker: &Checker, report: &mut dyn FnMut(Progress)) -> Verdict;
    fn describe(&self, verdict: &Verdict) -> String;
    fn explain(&self, verdict: &Verdict) -> Explanation;
    fn write_html(&self, verdict: &Verdict, out: &mut dyn Write) -> io::Result<()>;
}

pub(super) struct Typed<M, N: Notation> {
    pub model: M,
    pub contents: Contents<N>,
}

impl<M: Model, N: Notation<Input = M::Input, Output = M::Output>> Typed<M, N> {
    fn case(&self) -> Case<'_, M> {
        Case {
            model: &self.model,
            history: &self.contents.history,
            objects: &self.contents.objects.numbers,
        }
    }
}

impl<M: Model, N: Notation<State = M::State, Input = M::Input, Output = M::Output>> AnyModel
    for Typed<M, N>
{
    fn is_empty(&self) -> bool {
        self.contents.history.operations().is_empty()
    }

    fn check(&self, checker: &Checker, report: &mut dyn FnMut(Progress)) -> Verdict {
        checker.check_case(&self.case(), report)
    }

    fn describe(&self, verdict: &Verdict) -> String {
        text::describe(verdict, &self.contents.history, &self.contents)
    }

    fn explain(&self, verdict: &Verdict) -> Explanation {
        Explanation::new(&self.case(), verdict, &self.contents, |state| Some(N::show_state(state)))
    }

    fn write_html(&self, verdict: &Verdict, out: &mut dyn Write) -> io::Result<()> {
        html::write(
            verdict,
            Some(&self.explain(verdict)),
            &self.contents.history,
            &self.contents,
            out,
        )
    }
}

impl<N: Notation> Labels<N::Input, N::Output> for Contents<N> {
    fn clock(&self) -> &'static str {
        self.clock.unit()
    }

    fn reading(&self, time: u64) -> u64 {
        self.clock.reading(time)
    }

    fn process(&self, process: ProcessId) -> String {
        self.processes.names[process.0].to_string()
    }

    fn obstacle(&self, input: &N::Input) -> Option<&'static str> {
        N::obstacle(input)
    }

    fn input(&self, id: OperationId, input: &N::Input) -> String {
        let of_key = self.objects.key_of(id).map(|key| format!(" of key {key}"));
        N::show_input(input) + &of_key.unwrap_or_default()
    }

    fn output(&self, output: &N::Output) -> Option<String> {
        N::show_output(output)
    }
}
