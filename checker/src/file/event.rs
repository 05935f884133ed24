//! One event as any format gives it, before it is checked against a model.

use super::value::{Value, quoted};
use std::borrow::Cow;

/// Levels of brackets in an event, its own included.
pub(super) const MAX_NESTING: usize = 64;

/// Takes each event with the line on which it begins.
pub(super) type Sink<'s> = dyn FnMut(&Event<'_>, u64) -> Result<(), String> + 's;

#[derive(Default)]
pub(super) struct Event<'a> {
    pub process: Field,
    pub kind: Word<'a>,
    pub f: Word<'a>,
    pub key: Field,
    pub value: Field,
    /// The names of the fields that are neither read nor among Jepsen's own.
    pub strays: Vec<Cow<'a, [u8]>>,
}

/// Where the field of some name goes.
pub(super) enum Place<'e, 'a> {
    Field(&'e mut Field),
    Word(&'e mut Word<'a>),
    Nowhere,
}

impl<'a> Event<'a> {
    /// `None` if the event already has that field.
    #[inline]
    pub fn place(&mut self, name: Cow<'a, [u8]>) -> Option<Place<'_, 'a>> {
        let place = match &*name {
            b"process" => Place::Field(&mut self.process),
            b"type" => Place::Word(&mut self.kind),
            b"f" => Place::Word(&mut self.f),
            b"key" => Place::Field(&mut self.key),
            b"value" => Place::Field(&mut self.value),
            b"time" | b"index" | b"error" | b"exception" | b"node" => Place::Nowhere,
            _ => {
                self.strays.push(name);
                Place::Nowhere
            }
        };
        let is_free = matches!(
            place,
            Place::Field(Field::Missing) | Place::Word(Word::Missing) | Place::Nowhere
        );
        is_free.then_some(place)
    }
}

/// A bad value is an error only if it is used: that of a `fail` is not.
#[derive(Default)]
pub(super) enum Field {
    #[default]
    Missing,
    Present(Value),
    Bad(Box<str>),
}

impl Field {
    /// One that is missing is `null`.
    #[inline]
    pub fn get(&self) -> Result<&Value, String> {
        match self {
            Self::Missing => Ok(&Value::Null),
            Self::Present(value) => Ok(value),
            Self::Bad(cause) => Err(cause.to_string()),
        }
    }
}

impl From<Result<Value, String>> for Field {
    fn from(parsed: Result<Value, String>) -> Self {
        parsed.map_or_else(|cause| Self::Bad(cause.into()), Self::Present)
    }
}

/// A field that should hold a string or a keyword.
#[derive(Default)]
pub(super) enum Word<'a> {
    #[default]
    Missing,
    Name(Cow<'a, [u8]>),
    /// Anything else, as it is written.
    Other(&'a [u8]),
}

impl Word<'_> {
    /// Empty unless it is a name.
    #[inline]
    pub fn name(&self) -> &[u8] {
        if let Self::Name(name) = self { name } else { &[] }
    }

    pub fn complaint(&self, field: &str, expected: &str) -> String {
        let shown = match self {
            Self::Missing => "missing".into(),
            Self::Name(name) => quoted(&String::from_utf8_lossy(name)),
            Self::Other(text) => String::from_utf8_lossy(text).into(),
        };
        format!("the field `{field}` is {shown}; expected one of {expected}")
    }
}
