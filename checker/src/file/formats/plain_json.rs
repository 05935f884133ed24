//! Reads the events that most files are made of, several times faster than serde_json.
//!
//! It knows spaces, short integers, ASCII strings without escapes, and flat arrays of these. On
//! anything else it gives up without a word, so it never decides what is an error.

use crate::file::event::{Event, Field, Place, Word};
use crate::file::value::{Large, Value};

/// Any number of this many digits fits an `i64`.
const MOST_DIGITS: usize = 18;

/// Reads the object at the start of `text` into an empty `event`, and gives its length.
#[inline]
pub(super) fn read<'a>(text: &'a [u8], event: &mut Event<'a>) -> Option<usize> {
    let mut rest = Rest(text.strip_prefix(b"{")?);
    // Fields in their usual order and spelling cost one comparison each.
    if rest.literal(b"\"process\":") {
        event.process = Field::Present(rest.value()?);
        if rest.literal(b",\"type\":") {
            event.kind = Word::Name(rest.string()?.into());
        }
        if rest.literal(b",\"f\":") {
            event.f = Word::Name(rest.string()?.into());
        }
        if rest.literal(b",\"value\":") {
            event.value = Field::Present(rest.value()?);
        }
    } else {
        rest.field(event)?;
    }
    while rest.mark(b'}').is_none() {
        rest.mark(b',')?;
        rest.field(event)?;
    }
    Some(text.len() - rest.0.len())
}

/// How many bytes come before a quote, a backslash, a control character or one that is not ASCII.
/// It looks at eight at a time, and so gives up near the end of `text`.
#[inline]
fn plain_length(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // The top bit of the first byte less than `limit` is set, and that of no earlier ASCII byte.
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit));
    text.as_chunks().0.iter().enumerate().find_map(|(index, &chunk)| {
        let word = u64::from_le_bytes(chunk);
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let stops = (word | below(word, b' ') | equal(b'"') | equal(b'\\')) & (ONES << 7);
        (stops != 0).then(|| 8 * index + stops.trailing_zeros() as usize / 8)
    })
}

/// The text not yet read.
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn field(&mut self, event: &mut Event<'a>) -> Option<()> {
        let name = self.string()?;
        self.mark(b':')?;
        match event.place(name.into())? {
            Place::Field(field) => *field = Field::Present(self.value()?),
            Place::Word(word) => *word = Word::Name(self.string()?.into()),
            Place::Nowhere => self.string().map(drop).or_else(|| self.value().map(drop))?,
        }
        Some(())
    }

    #[inline]
    fn literal<const N: usize>(&mut self, literal: &[u8; N]) -> bool {
        self.0.strip_prefix(literal).map(|rest| self.0 = rest).is_some()
    }

    #[inline]
    fn skip_spaces(&mut self) {
        while let [b' ', rest @ ..] = self.0 {
            self.0 = rest;
        }
    }

    #[inline]
    fn mark(&mut self, mark: u8) -> Option<()> {
        self.skip_spaces();
        self.0 = self.0.strip_prefix(&[mark])?;
        Some(())
    }

    /// Passes nothing but spaces if it fails.
    #[inline]
    fn string(&mut self) -> Option<&'a [u8]> {
        self.skip_spaces();
        let inside = self.0.strip_prefix(b"\"")?;
        let length = plain_length(inside)?;
        self.0 = inside[length..].strip_prefix(b"\"")?;
        Some(&inside[..length])
    }

    #[inline]
    fn value(&mut self) -> Option<Value> {
        if self.0.first()?.is_ascii_digit() {
            self.digits().map(Value::Integer)
        } else if self.literal(b"null") {
            Some(Value::Null)
        } else {
            self.rarer_value()
        }
    }

    fn rarer_value(&mut self) -> Option<Value> {
        if self.mark(b'[').is_none() {
            return self.scalar();
        }
        let mut items = vec![self.scalar()?];
        while self.mark(b',').is_some() {
            items.push(self.scalar()?);
        }
        self.mark(b']').map(|()| Large::Array(items).into())
    }

    /// The caller finds out if more follows, such as a fraction.
    fn scalar(&mut self) -> Option<Value> {
        self.skip_spaces();
        let value;
        (value, self.0) = match self.0 {
            [b'0'..=b'9', ..] => return self.digits().map(Value::Integer),
            [b'n', b'u', b'l', b'l', rest @ ..] => (Value::Null, rest),
            [b't', b'r', b'u', b'e', rest @ ..] => (Value::True, rest),
            [b'f', b'a', b'l', b's', b'e', rest @ ..] => (Value::False, rest),
            [b'-', rest @ ..] => {
                self.0 = rest;
                return self.digits().map(|magnitude| Value::Integer(-magnitude));
            }
            _ => return str::from_utf8(self.string()?).ok().map(Value::string),
        };
        Some(value)
    }

    #[inline]
    fn digits(&mut self) -> Option<i64> {
        let (mut number, mut length) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = self.0.get(length).filter(|_| length < MOST_DIGITS) {
            number = 10 * number + i64::from(digit - b'0');
            length += 1;
        }
        let is_valid = length == 1 || (length > 1 && self.0[0] != b'0');
        self.0 = &self.0[length..];
        is_valid.then_some(number)
    }
}
