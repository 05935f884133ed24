//! Turns bytes into lines of text, whatever the encoding and the line ends.

use super::error::Cause;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

const MAX_LINE_BYTES: usize = 16 << 20;

enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Lines<'a> {
    input: BufReader<io::Chain<Cursor<Vec<u8>>, &'a mut dyn Read>>,
    encoding: Encoding,
    /// The current line as UTF-8, perhaps invalid.
    line: Vec<u8>,
    after_carriage_return: bool,
}

impl<'a> Lines<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<Self, Cause> {
        let mut head = Vec::new();
        input.take(4).read_to_end(&mut head)?;
        // A history begins with ASCII, so zero bytes give away an encoding that has no mark.
        let encoding = match head[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] | [1..=0x7f, 0, 0, 0] | [0, 0, 0, 1..=0x7f] => {
                return Err(invalid("the file is UTF-32; save it as UTF-8"));
            }
            [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4] => {
                return Err(invalid("the file is compressed; unpack it first"));
            }
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Encoding::Utf16(u16::from_be_bytes),
            _ => Encoding::Utf8,
        };
        let input = BufReader::with_capacity(1 << 16, Cursor::new(head).chain(input));
        Ok(Self { input, encoding, line: Vec::new(), after_carriage_return: false })
    }

    /// The next line, without the space and byte-order marks around it.
    pub fn next_line(&mut self) -> Result<Option<&str>, Cause> {
        loop {
            self.line.clear();
            let end = match self.encoding {
                Encoding::Utf8 => self.read_utf8()?,
                Encoding::Utf16(unit) => self.read_utf16(unit)?,
            };
            let follows_return =
                std::mem::replace(&mut self.after_carriage_return, end == Some(b'\r'));
            match end {
                None if self.line.is_empty() => return Ok(None),
                Some(b'\n') if follows_return && self.line.is_empty() => {}
                _ => break,
            }
        }
        let text = str::from_utf8(&self.line).map_err(|error| {
            let byte = error.valid_up_to() + 1;
            invalid(format!("byte {byte} is not valid UTF-8; save the file as UTF-8"))
        })?;
        // Files joined end to end have a mark at the start of each part.
        Ok(Some(text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')))
    }

    /// Reads up to the next CR or LF and returns it, or `None` at the end of the input.
    fn read_utf8(&mut self) -> Result<Option<u8>, Cause> {
        loop {
            let buffer = match self.input.fill_buf() {
                Ok([]) => return Ok(None),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                other => other?,
            };
            let length = memchr::memchr2(b'\n', b'\r', buffer).unwrap_or(buffer.len());
            let end = buffer.get(length).copied();
            append(&mut self.line, &buffer[..length])?;
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(end);
            }
        }
    }

    /// Like `read_utf8`. A lossy decoder would not do, since it could make two values equal.
    fn read_utf16(&mut self, unit: fn([u8; 2]) -> u16) -> Result<Option<u8>, Cause> {
        let mut bytes = (&mut self.input).bytes();
        let mut failure = None;
        let units = std::iter::from_fn(|| {
            match (bytes.next()?, bytes.next()) {
                (Ok(first), Some(Ok(second))) => return Some(unit([first, second])),
                (Err(error), _) | (_, Some(Err(error))) => failure = Some(error.into()),
                (Ok(_), None) => {
                    failure = Some(invalid("the file ends in the middle of a UTF-16 character"))
                }
            }
            None
        });
        for decoded in char::decode_utf16(units) {
            match decoded.map_err(|_| invalid("the text is not valid UTF-16"))? {
                end @ ('\n' | '\r') => return Ok(Some(end as u8)),
                c => append(&mut self.line, c.encode_utf8(&mut [0; 4]).as_bytes())?,
            }
        }
        failure.map_or(Ok(None), Err)
    }
}

fn append(line: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Cause> {
    if line.len() + bytes.len() > MAX_LINE_BYTES {
        return Err(invalid(format!(
            "the line is longer than the limit of {} MiB",
            MAX_LINE_BYTES >> 20
        )));
    }
    line.extend_from_slice(bytes);
    Ok(())
}

fn invalid(message: impl Into<String>) -> Cause {
    Cause::Invalid(message.into())
}
