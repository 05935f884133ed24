//! What the command would say about a text.

use seniorobj_check::Checker;
use seniorobj_check::file::{HistoryFile, ReadError, ReadOptions};
use std::io::Read;

/// `arguments` is a model's name, and perhaps ` --independent`.
pub fn read(arguments: &str, input: impl Read) -> Result<HistoryFile, ReadError> {
    let model = arguments.trim_end_matches(" --independent");
    ReadOptions::new(model.parse().unwrap()).independent(model != arguments).read(input)
}

/// The error, the verdict if it is good, or else the explanation.
pub fn said(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let history = match read(arguments, input.as_ref()) {
        Ok(history) => history,
        Err(error) => return error.to_string(),
    };
    let verdict = history.check(&Checker::new());
    if verdict.is_linearizable() {
        history.describe(&verdict)
    } else {
        history.explain(&verdict).to_string()
    }
}

/// A text table, from rows with `;` between them.
pub fn rows(short: &str) -> String {
    short.replace("; ", "\n")
}
