//! A verdict and its calls at fault, for a terminal.

use super::labels::{Labels, Row};
use crate::history::History;
use crate::verdict::Verdict;
use std::fmt::Write;

/// A violation that could not be cut down is listed only this far back from its end.
const MOST_LISTED: usize = 40;

pub(super) fn count_operations(count: usize) -> String {
    format!("{count} operation{}", if count == 1 { "" } else { "s" })
}

/// What the list of calls at fault means.
pub(super) fn accusation(at_fault: usize) -> String {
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

pub(super) fn listed<T>(at_fault: &[T]) -> &[T] {
    &at_fault[at_fault.len().saturating_sub(MOST_LISTED)..]
}

pub(crate) fn describe<I, O>(
    verdict: &Verdict,
    history: &History<I, O>,
    labels: &impl Labels<I, O>,
) -> String {
    let text = format!("{verdict} ({})", count_operations(history.operations().len()));
    let at_fault = verdict.at_fault();
    if at_fault.is_empty() {
        return text;
    }
    let rows: Vec<_> = listed(at_fault).iter().map(|&id| Row::new(history, id, labels)).collect();
    format!("{text}\n{}{}", accusation(at_fault.len()), table(&rows))
}

/// Each row after a line end, in columns.
pub(crate) fn table(rows: &[Row]) -> String {
    let mut text = String::new();
    let when_width = rows.iter().map(|row| row.when.len()).max().unwrap_or(0);
    let who_width = rows.iter().map(|row| row.who.chars().count()).max().unwrap_or(0);
    for Row { when, who, what } in rows {
        write!(text, "\n  {when:when_width$}  {who:who_width$}  {what}")
            .expect("a String accepts any write");
    }
    text
}
