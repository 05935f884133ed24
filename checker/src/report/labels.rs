//! The words for calls and processes, made safe to print.

use crate::history::{History, OperationId, ProcessId};
use std::fmt::Debug;

const LONGEST_LABEL: usize = 400;

/// The words for the parts of a history. They may hold any character.
pub(crate) trait Labels<I, O> {
    /// What the readings of times count.
    fn clock(&self) -> &'static str {
        "time"
    }

    fn reading(&self, time: u64) -> u64 {
        time
    }

    fn process(&self, process: ProcessId) -> String {
        process.to_string()
    }

    /// What must have been so if a call cannot have succeeded.
    fn obstacle(&self, _input: &I) -> Option<&'static str> {
        None
    }

    fn input(&self, id: OperationId, input: &I) -> String;
    /// `None` if the output says only that the call returned.
    fn output(&self, output: &O) -> Option<String>;
}

pub(crate) struct DebugLabels;

impl<I: Debug, O: Debug> Labels<I, O> for DebugLabels {
    fn input(&self, _: OperationId, input: &I) -> String {
        format!("{input:?}")
    }

    fn output(&self, output: &O) -> Option<String> {
        Some(format!("{output:?}"))
    }
}

/// Escapes whatever could steer a terminal or reorder text, and drops the middle of a long text.
pub(crate) fn printable(text: &str) -> String {
    let length = text.chars().count();
    let dropped = LONGEST_LABEL / 2..length.saturating_sub(LONGEST_LABEL / 2);
    let mut shown = String::new();
    for (position, c) in text.chars().enumerate() {
        let steers_layout = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if dropped.contains(&position) {
            shown.extend((position == dropped.start).then_some('…'));
        } else if c.is_control() || steers_layout {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// One operation in printable words.
pub(crate) struct Row {
    pub when: String,
    pub who: String,
    pub what: String,
}

impl Row {
    pub fn new<I, O>(history: &History<I, O>, id: OperationId, labels: &impl Labels<I, O>) -> Self {
        let operation = &history[id];
        let (clock, called) = (labels.clock(), labels.reading(operation.called()));
        let when = match operation.returned() {
            Some(returned) => format!("{clock}s {called}-{}", labels.reading(returned)),
            None => format!("{clock} {called} on"),
        };
        let ending = match operation.output().map(|output| labels.output(output)) {
            Some(Some(output)) => format!(" -> {}", printable(&output)),
            Some(None) => String::new(),
            None if operation.is_failed() => " failed".into(),
            None => " (outcome unknown)".into(),
        };
        Self {
            when,
            who: format!("process {}", printable(&labels.process(operation.process()))),
            what: printable(&labels.input(id, operation.input())) + &ending,
        }
    }
}
