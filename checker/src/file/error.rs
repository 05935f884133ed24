//! Why a file was refused.

use crate::report::labels::printable;
use std::error::Error;
use std::{fmt, io};

/// Why a history could not be read. Its message is safe to print on a terminal.
///
/// ```
/// use seniorobj_check::file::{HistoryFile, ModelName};
///
/// let text = r#"{"process": 0, "type": "ok", "f": "pop"}"#;
/// let error = HistoryFile::read(ModelName::Stack, text.as_bytes()).unwrap_err();
/// assert_eq!(error.line(), 1);
/// assert_eq!(error.to_string(), "line 1: process 0 has no open call to end");
/// ```
#[derive(Debug)]
pub struct ReadError {
    line: u64,
    pub(super) cause: Cause,
}

#[derive(Debug)]
pub(super) enum Cause {
    Io(io::Error),
    Invalid(String),
    /// The file is not in the format that it seemed to be in, for this reason.
    NoHistory(&'static str),
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<String> for Cause {
    fn from(message: String) -> Self {
        Self::Invalid(message)
    }
}

impl From<&str> for Cause {
    fn from(message: &str) -> Self {
        Self::Invalid(message.into())
    }
}

impl ReadError {
    pub(super) fn new(line: u64, cause: impl Into<Cause>) -> Self {
        Self { line, cause: cause.into() }
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Io(_) => write!(f, "line {}: cannot read the input", self.line),
            Cause::Invalid(message) => write!(f, "line {}: {}", self.line, printable(message)),
            Cause::NoHistory(reason) => write!(f, "line {}: {reason}", self.line),
        }
    }
}

impl Error for ReadError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match &self.cause {
            Cause::Io(error) => Some(error),
            Cause::Invalid(_) | Cause::NoHistory(_) => None,
        }
    }
}
