//! Puts a verdict into words.

pub(crate) mod html;

use crate::{History, Operation, ProcessId, Verdict};
use std::fmt::{Debug, Write};

/// A violation that could not be cut down is listed only this far back from its end.
const MOST_LISTED: usize = 40;
const LONGEST_LABEL: usize = 400;

/// The words for the parts of a history. They may hold any character.
pub(crate) trait Labels<I, O> {
    /// What a time counts.
    const CLOCK: &str;

    fn process(&self, process: ProcessId) -> String;
    fn input(&self, input: &I) -> String;
    /// `None` if the output says only that the call returned.
    fn output(&self, output: &O) -> Option<String>;
}

pub(crate) struct DebugLabels;

impl<I: Debug, O: Debug> Labels<I, O> for DebugLabels {
    const CLOCK: &str = "time";

    fn process(&self, process: ProcessId) -> String {
        process.to_string()
    }

    fn input(&self, input: &I) -> String {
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
struct Row {
    when: String,
    who: String,
    what: String,
}

impl Row {
    fn new<I, O, L: Labels<I, O>>(operation: &Operation<I, O>, labels: &L) -> Self {
        let (clock, called) = (L::CLOCK, operation.called());
        let when = match operation.returned() {
            Some(returned) => format!("{clock}s {called}-{returned}"),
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
            what: printable(&labels.input(operation.input())) + &ending,
        }
    }
}

fn count_operations(count: usize) -> String {
    format!("{count} operation{}", if count == 1 { "" } else { "s" })
}

/// What the list of calls at fault means.
fn accusation(at_fault: usize) -> String {
    match at_fault {
        1 => "No order of the calls explains this operation:".into(),
        ..=MOST_LISTED => {
            format!("No order of the calls explains these {at_fault} operations together:")
        }
        _ => format!(
            "No order of the calls explains {at_fault} operations together. The last {MOST_LISTED}:"
        ),
    }
}

fn listed<T>(at_fault: &[T]) -> &[T] {
    &at_fault[at_fault.len().saturating_sub(MOST_LISTED)..]
}

pub(crate) fn text<I, O>(
    verdict: &Verdict,
    history: &History<I, O>,
    labels: &impl Labels<I, O>,
) -> String {
    let mut text = format!("{verdict} ({})", count_operations(history.operations().len()));
    let at_fault = verdict.at_fault();
    if at_fault.is_empty() {
        return text;
    }
    text = text + "\n" + &accusation(at_fault.len());
    let rows: Vec<_> = listed(at_fault).iter().map(|&id| Row::new(&history[id], labels)).collect();
    let when_width = rows.iter().map(|row| row.when.len()).max().unwrap_or(0);
    let who_width = rows.iter().map(|row| row.who.chars().count()).max().unwrap_or(0);
    for Row { when, who, what } in rows {
        write!(text, "\n  {when:when_width$}  {who:who_width$}  {what}")
            .expect("a String accepts any write");
    }
    text
}
