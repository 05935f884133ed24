//! Turns bytes into UTF-8, whatever their encoding.

use super::error::Cause;
use std::io::{self, BufReader, Cursor, Read};

enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Decoder<'a> {
    input: BufReader<io::Chain<Cursor<Vec<u8>>, &'a mut dyn Read>>,
    encoding: Encoding,
}

impl<'a> Decoder<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<Self, Cause> {
        let mut head = Vec::new();
        input.take(4).read_to_end(&mut head)?;
        // A history begins with ASCII, so zero bytes give away an encoding that has no mark.
        let encoding = match head[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] | [1..=0x7f, 0, 0, 0] | [0, 0, 0, 1..=0x7f] => {
                return Err("the file is UTF-32; save it as UTF-8".into());
            }
            [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4] => {
                return Err("the file is compressed; unpack it first".into());
            }
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Encoding::Utf16(u16::from_be_bytes),
            _ => Encoding::Utf8,
        };
        Ok(Self { input: BufReader::new(Cursor::new(head).chain(input)), encoding })
    }

    /// Adds `wanted` bytes to `text`, give or take a character. False if the input ended first.
    /// UTF-8 is passed on unchecked.
    pub fn append(&mut self, text: &mut Vec<u8>, wanted: usize) -> Result<bool, Cause> {
        text.reserve(wanted);
        match self.encoding {
            Encoding::Utf8 => {
                Ok((&mut self.input).take(wanted as u64).read_to_end(text)? == wanted)
            }
            Encoding::Utf16(unit) => self.append_utf16(unit, text, text.len() + wanted),
        }
    }

    /// A lossy decoder would not do, since it could make two values equal.
    fn append_utf16(
        &mut self,
        unit: fn([u8; 2]) -> u16,
        text: &mut Vec<u8>,
        until: usize,
    ) -> Result<bool, Cause> {
        let mut bytes = (&mut self.input).bytes();
        let mut failure = None;
        let units = std::iter::from_fn(|| {
            match (bytes.next()?, bytes.next()) {
                (Ok(first), Some(Ok(second))) => return Some(unit([first, second])),
                (Err(error), _) | (_, Some(Err(error))) => failure = Some(error.into()),
                (Ok(_), None) => {
                    failure = Some("the file ends in the middle of a UTF-16 character".into())
                }
            }
            None
        });
        for decoded in char::decode_utf16(units) {
            let c = decoded.map_err(|_| "the text is not valid UTF-16")?;
            text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
            if text.len() >= until {
                return Ok(true);
            }
        }
        failure.map_or(Ok(false), Err)
    }
}
