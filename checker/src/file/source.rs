//! A window that slides over the text of a file and counts its lines.

use super::decoder::Decoder;
use super::error::{Cause, ReadError};
use std::io::Read;

/// The most that a line or an event may hold.
pub(super) const MAX_BYTES: usize = 16 << 20;
/// Small enough to stay in the cache between reading and parsing.
const CHUNK: usize = 128 << 10;

pub(super) struct Source<'a> {
    /// `None` once the input has ended or failed.
    decoder: Option<Decoder<'a>>,
    /// Held back until the text before it has been read.
    failure: Option<Cause>,
    buffer: Vec<u8>,
    start: usize,
    line: u64,
    after_carriage_return: bool,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<Self, ReadError> {
        let decoder = Some(Decoder::new(input).map_err(|cause| ReadError::new(1, cause))?);
        Ok(Self {
            decoder,
            failure: None,
            buffer: Vec::new(),
            start: 0,
            line: 1,
            after_carriage_return: false,
        })
    }

    /// The text that has been fetched but not yet passed.
    pub fn window(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// The line on which the window begins.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// At least doubles the window, so that starting a parse again costs a constant factor.
    /// False if there is no more, and then [`check_end`](Self::check_end) says why.
    pub fn widen(&mut self) -> bool {
        let Some(decoder) = &mut self.decoder else { return false };
        self.buffer.drain(..std::mem::take(&mut self.start));
        let known = self.buffer.len();
        let outcome =
            decoder.append(&mut self.buffer, known.min(MAX_BYTES.saturating_sub(known)) + CHUNK);
        if !matches!(outcome, Ok(true)) {
            (self.decoder, self.failure) = (None, outcome.err());
        }
        self.buffer.len() > known
    }

    /// Fails if the text ended because the rest could not be read.
    pub fn check_end(&mut self) -> Result<(), ReadError> {
        self.failure.take().map_or(Ok(()), |cause| Err(self.error_at(self.window().len(), cause)))
    }

    pub fn line_at(&self, offset: usize) -> u64 {
        self.line + self.line_ends(offset)
    }

    /// An error at `offset` in the window.
    pub fn error_at(&self, offset: usize, cause: impl Into<Cause>) -> ReadError {
        ReadError::new(self.line_at(offset), cause)
    }

    pub fn advance(&mut self, length: usize) {
        if length > 0 {
            self.line += self.line_ends(length);
            self.after_carriage_return = self.window()[length - 1] == b'\r';
            self.start += length;
        }
    }

    /// Like `advance`, for one line that is not empty and ends in LF.
    pub fn advance_line(&mut self, length: usize) {
        (self.line, self.after_carriage_return) = (self.line + 1, false);
        self.start += length;
    }

    /// Passes the second half of a CRLF.
    pub fn finish_line_end(&mut self) {
        if self.after_carriage_return && self.window().first() == Some(&b'\n') {
            self.advance(1);
        }
    }

    /// Passes the next line, and gives its number and its text.
    pub fn next_line(&mut self) -> Result<Option<(u64, &[u8])>, ReadError> {
        let length = loop {
            self.finish_line_end();
            let end = memchr::memchr2(b'\n', b'\r', self.window());
            if end.unwrap_or(self.window().len()) > MAX_BYTES {
                return Err(self.error_at(0, too_long("line")));
            }
            if end.is_some() || !self.widen() {
                break end;
            }
        };
        let (line, start) = (self.line, self.start);
        let Some(length) = length else {
            self.check_end()?;
            self.start = self.buffer.len();
            return Ok((start < self.start).then(|| (line, &self.buffer[start..])));
        };
        self.after_carriage_return = self.window()[length] == b'\r';
        (self.line, self.start) = (line + 1, start + length + 1);
        Ok(Some((line, &self.buffer[start..start + length])))
    }

    /// How many lines end in the first `length` bytes of the window. CRLF counts at its CR.
    fn line_ends(&self, length: usize) -> u64 {
        let text = &self.window()[..length];
        let follows_return = |at: usize| {
            at.checked_sub(1).map_or(self.after_carriage_return, |at| text[at] == b'\r')
        };
        let ends = memchr::memchr2_iter(b'\n', b'\r', text);
        ends.filter(|&at| text[at] == b'\r' || !follows_return(at)).count() as u64
    }
}

pub(super) fn too_long(what: &str) -> String {
    format!("the {what} is longer than the limit of {} MiB", MAX_BYTES >> 20)
}

/// A line as text, without the space and byte-order marks around it. Files joined end to end have
/// a mark at the start of each part.
pub(super) fn trimmed(line: &[u8]) -> Result<&str, String> {
    let text = str::from_utf8(line).map_err(|error| {
        format!("byte {} is not valid UTF-8; save the file as UTF-8", error.valid_up_to() + 1)
    })?;
    Ok(text.trim_matches(is_blank))
}

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}
