//! Puts a verdict into words and pictures.

pub(crate) mod html;
pub(crate) mod labels;
pub(crate) mod text;

use crate::history::History;
use crate::verdict::Verdict;
use labels::DebugLabels;
use std::fmt::Debug;
use std::io::{self, Write};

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
        html::write(self, history, &DebugLabels, &mut out)
    }
}
