//! Parses EDN as Clojure prints it.
//!
//! The crates for EDN build a whole document from one string, or leave escapes in strings. This
//! parser takes one event from a window, says when it needs more text, and builds only the fields
//! that are used.

use super::edn_atom;
use super::scan::{Flaw, Syntax, excerpt, utf8};
use crate::file::event::{Event, Field, MAX_NESTING, Place, Word};
use crate::file::value::{Large, Value};

pub(super) struct Edn;

impl Syntax for Edn {
    const IS_JSON: bool = false;
    const NO_EVENT: &str = "as EDN the first item is no event, having neither `:type` nor `:f`";

    fn item(text: &[u8]) -> Result<(Option<Event<'_>>, usize), Flaw> {
        let mut parser = Parser::new(text, 0);
        let event = if text.starts_with(b"#_") {
            parser.discard().map(|()| None)
        } else {
            parser.event().map(Some)
        }?;
        utf8(&text[..parser.at])?;
        Ok((event, parser.at))
    }
}

/// The value that `text` begins with, as a field of an event. A token must be followed by a space.
pub(super) fn field(text: &[u8]) -> Result<Field, Flaw> {
    Parser::new(text, 1).field()
}

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    /// How many brackets are open, and how many tags and discards.
    depth: usize,
    prefixes: usize,
    /// Whether values are built. If not, each form is `nil`.
    is_building: bool,
    /// The first value that was well formed but could not be built.
    objection: Option<String>,
}

fn ends_token(byte: u8) -> bool {
    byte.is_ascii_whitespace()
        || matches!(byte, b',' | b';' | b'"' | b'(' | b')' | b'[' | b']' | b'{' | b'}')
}

impl<'a> Parser<'a> {
    fn new(text: &'a [u8], depth: usize) -> Self {
        Self { text, at: 0, depth, prefixes: 0, is_building: false, objection: None }
    }

    /// A map, or a record such as `#jepsen.history.Op{...}`.
    fn event(&mut self) -> Result<Event<'a>, Flaw> {
        if self.peek()? == b'#' {
            self.token(1)?;
        }
        if self.next_form()? != b'{' {
            return Err(Flaw::At(
                0,
                format!("expected an event, as an EDN map, found {}", excerpt(self.text)),
            ));
        }
        let mut event = Event::default();
        self.items(b'}', |parser| {
            let (start, name) = (parser.at, parser.word()?);
            let place = match name {
                Word::Name(name) => event.place(name),
                _ => Some(Place::Nowhere),
            };
            let name = &parser.text[start..parser.at];
            let complaint = |what| {
                Flaw::At(start, format!("the field {} {what}", String::from_utf8_lossy(name)))
            };
            if parser.next_form()? == b'}' {
                return Err(complaint("has no value"));
            }
            match place.ok_or_else(|| complaint("is given twice"))? {
                Place::Field(field) => *field = parser.field()?,
                Place::Word(word) => *word = parser.word()?,
                Place::Nowhere => _ = parser.form()?,
            }
            Ok(())
        })?;
        Ok(event)
    }

    fn field(&mut self) -> Result<Field, Flaw> {
        self.is_building = true;
        let value = self.form()?;
        self.is_building = false;
        Ok(self.objection.take().map_or(Ok(value), Err).into())
    }

    fn word(&mut self) -> Result<Word<'a>, Flaw> {
        let start = self.at;
        self.form()?;
        Ok(match &self.text[start..self.at] {
            [b':', name @ ..] | [b'"', name @ .., b'"'] => Word::Name(name.into()),
            other => Word::Other(other),
        })
    }

    fn form(&mut self) -> Result<Value, Flaw> {
        let first = self.next_form()?;
        let start = self.at;
        match first {
            b'(' => self.collection(b')', Large::Array),
            b'[' => self.collection(b']', Large::Array),
            b'{' => self.map(),
            b')' | b']' | b'}' => {
                Err(Flaw::At(start, format!("invalid EDN: unexpected `{}`", first as char)))
            }
            b'"' => self.string().map(|inside| self.build(inside, edn_atom::string)),
            b'#' => self.dispatch(),
            // A character may be a bracket.
            b'\\' => self.token(2).map(|text| self.build(text, edn_atom::token)),
            _ => self.token(1).map(|text| self.build(text, edn_atom::token)),
        }
    }

    /// A form that begins with `#`.
    fn dispatch(&mut self) -> Result<Value, Flaw> {
        let start = self.at;
        match self.text.get(start + 1).ok_or(Flaw::CutShort)? {
            b'{' => {
                self.at += 1;
                return self.collection(b'}', |items| Large::Set(items.into_iter().collect()));
            }
            // A regular expression.
            b'"' => {
                self.at += 1;
                self.string()?;
            }
            // An object, as old versions of Clojure print it.
            b'<' => self.unreadable()?,
            // `##Inf` and its kin, or a variable.
            b'#' | b'\'' => _ = self.token(2)?,
            _ => {
                let tag = String::from_utf8_lossy(&self.token(1)?[1..]);
                let value = self.prefixed()?;
                return Ok(if self.is_building {
                    Large::Tagged(tag.into(), value).into()
                } else {
                    value
                });
            }
        }
        Ok(self.build(&self.text[start..self.at], edn_atom::token))
    }

    fn map(&mut self) -> Result<Value, Flaw> {
        let (start, mut fields) = (self.at, Vec::new());
        self.items(b'}', |parser| {
            let name = parser.form()?;
            if parser.next_form()? == b'}' {
                return Err(Flaw::At(start, "invalid EDN: a map has a key without a value".into()));
            }
            let value = parser.form()?;
            fields.extend(parser.is_building.then_some((name, value)));
            Ok(())
        })?;
        Ok(if self.is_building {
            Large::Object(fields.into_iter().collect()).into()
        } else {
            Value::Null
        })
    }

    fn collection(&mut self, closer: u8, collect: fn(Vec<Value>) -> Large) -> Result<Value, Flaw> {
        let mut items = Vec::new();
        self.items(closer, |parser| {
            let item = parser.form()?;
            items.extend(parser.is_building.then_some(item));
            Ok(())
        })?;
        Ok(if self.is_building { collect(items).into() } else { Value::Null })
    }

    /// Goes from an opening bracket past `closer`.
    fn items(
        &mut self,
        closer: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), Flaw>,
    ) -> Result<(), Flaw> {
        if self.depth == MAX_NESTING {
            return Err(Flaw::too_deep(self.at));
        }
        (self.at, self.depth) = (self.at + 1, self.depth + 1);
        while self.next_form()? != closer {
            item(self)?;
        }
        (self.at, self.depth) = (self.at + 1, self.depth - 1);
        Ok(())
    }

    /// The form after a tag or a discard.
    fn prefixed(&mut self) -> Result<Value, Flaw> {
        if self.prefixes == MAX_NESTING {
            return Err(Flaw::At(
                self.at,
                format!("tags nest deeper than the limit of {MAX_NESTING}"),
            ));
        }
        self.prefixes += 1;
        let value = self.form()?;
        self.prefixes -= 1;
        Ok(value)
    }

    fn discard(&mut self) -> Result<(), Flaw> {
        self.at += "#_".len();
        let was_building = std::mem::take(&mut self.is_building);
        self.prefixed()?;
        self.is_building = was_building;
        Ok(())
    }

    /// Passes space, comments and discarded forms, and looks at the next byte.
    fn next_form(&mut self) -> Result<u8, Flaw> {
        loop {
            match self.peek()? {
                b' ' | b',' | b'\n' | b'\r' | b'\t' | b'\x0c' => self.at += 1,
                b';' => {
                    self.at += memchr::memchr2(b'\n', b'\r', &self.text[self.at..])
                        .ok_or(Flaw::CutShort)?
                }
                b'#' if self.text.get(self.at + 1) == Some(&b'_') => self.discard()?,
                byte => return Ok(byte),
            }
        }
    }

    fn peek(&self) -> Result<u8, Flaw> {
        self.text.get(self.at).copied().ok_or(Flaw::CutShort)
    }

    /// Takes `at_least` bytes, and then all up to a delimiter.
    fn token(&mut self, at_least: usize) -> Result<&'a [u8], Flaw> {
        let (start, rest) = (self.at, self.text.get(self.at + at_least..).unwrap_or_default());
        self.at +=
            at_least + rest.iter().position(|&byte| ends_token(byte)).ok_or(Flaw::CutShort)?;
        Ok(&self.text[start..self.at])
    }

    /// The text between the quotes.
    fn string(&mut self) -> Result<&'a [u8], Flaw> {
        let start = self.at + 1;
        let mut end = start;
        loop {
            let rest = self.text.get(end..).unwrap_or_default();
            end += memchr::memchr2(b'"', b'\\', rest).ok_or(Flaw::CutShort)?;
            if self.text[end] == b'"' {
                self.at = end + 1;
                return Ok(&self.text[start..end]);
            }
            end += 2;
        }
    }

    /// Passes `#<...>`, which may hold more of its kind.
    fn unreadable(&mut self) -> Result<(), Flaw> {
        let mut open = 0usize;
        loop {
            match self.text.get(self.at..).unwrap_or_default() {
                [] => return Err(Flaw::CutShort),
                [b'#', b'<', ..] => open += 1,
                [b'>', ..] => open -= 1,
                _ => {}
            }
            self.at += 1;
            if open == 0 {
                return Ok(());
            }
        }
    }

    fn build(&mut self, text: &[u8], parse: fn(&str) -> Result<Value, String>) -> Value {
        // Whoever has the whole event reports bad UTF-8.
        match self.is_building.then(|| parse(&String::from_utf8_lossy(text))) {
            Some(Ok(value)) => return value,
            Some(Err(objection)) => _ = self.objection.get_or_insert(objection),
            None => {}
        }
        Value::Null
    }
}
