//! Reads any event in JSON, with serde_json.

use super::plain_json;
use super::scan::{Flaw, Syntax, excerpt, utf8};
use crate::file::event::{Event, MAX_NESTING, Place, Word};
use crate::file::number::Number;
use crate::file::value::{Large, Value};
use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::fmt;

/// The items of one array.
pub(super) struct Json;

impl Syntax for Json {
    const IS_JSON: bool = true;
    const NO_EVENT: &str = "the array's first item is no event, having neither `type` nor `f`";

    fn item(text: &[u8]) -> Result<(Option<Event<'_>>, usize), Flaw> {
        let mut plain = Event::default();
        if let Some(length) = plain_json::read(text, &mut plain) {
            return Ok((Some(plain), length));
        }
        if !text.starts_with(b"{") {
            return Err(Flaw::At(
                0,
                format!("expected an event, as a JSON object, found {}", excerpt(text)),
            ));
        }
        let object = utf8(&text[..extent(text)?])?;
        let event = serde_json::from_str(object).map_err(|error| {
            let lines_before = object.split_inclusive('\n').take(error.line().saturating_sub(1));
            Flaw::At(
                lines_before.map(str::len).sum(),
                format!("invalid JSON: {}", without_position(&error)),
            )
        })?;
        Ok((Some(event), object.len()))
    }
}

/// The length of the brackets that `text` begins with, and all that they hold.
pub(super) fn extent(text: &[u8]) -> Result<usize, Flaw> {
    let (mut depth, mut in_string, mut bytes) = (0, false, text.iter().enumerate());
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            // No string holds a line end, so leave this one to the parser's complaint.
            b'\n' | b'\r' if in_string => return Ok(offset + 1),
            _ if in_string => {}
            b'[' | b'{' if depth == MAX_NESTING => return Err(Flaw::too_deep(offset)),
            b'[' | b'{' => depth += 1,
            b']' | b'}' if depth == 1 => return Ok(offset + 1),
            b']' | b'}' => depth -= 1,
            _ => {}
        }
    }
    Err(Flaw::CutShort)
}

impl<'a> Deserialize<'a> for Event<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Fields)
    }
}

struct Fields;

impl<'a> Visitor<'a> for Fields {
    type Value = Event<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an event")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut fields: A) -> Result<Event<'a>, A::Error> {
        let mut event = Event::default();
        while let Some(name) = fields.next_key::<String>()? {
            match event.place(name.clone().into_bytes().into()) {
                Some(Place::Field(field)) => *field = value(fields.next_value()?).into(),
                Some(Place::Word(word)) => {
                    let text = fields.next_value::<&RawValue>()?.get();
                    let name = serde_json::from_str::<String>(text);
                    *word = name.map_or(Word::Other(text.as_bytes()), |name| {
                        Word::Name(name.into_bytes().into())
                    });
                }
                Some(Place::Nowhere) => _ = fields.next_value::<IgnoredAny>()?,
                None => return Err(A::Error::custom(format_args!("duplicate field `{name}`"))),
            }
        }
        Ok(event)
    }
}

/// Goes by the raw text, since serde_json would round a long integer. The nesting is limited.
fn value(raw: &RawValue) -> Result<Value, String> {
    fn parse_as<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, String> {
        serde_json::from_str(text)
            .map_err(|error| format!("invalid JSON: {}", without_position(&error)))
    }
    let text = raw.get();
    Ok(match text.as_bytes().first() {
        Some(b'n') => Value::Null,
        Some(b'f') => Value::False,
        Some(b't') => Value::True,
        Some(b'"') => Large::String(parse_as(text)?).into(),
        Some(b'[') => {
            let items: Vec<&RawValue> = parse_as(text)?;
            Large::Array(items.into_iter().map(value).collect::<Result<_, _>>()?).into()
        }
        Some(b'{') => {
            let fields: BTreeMap<String, &RawValue> = parse_as(text)?;
            let fields =
                fields.into_iter().map(|(name, field)| Ok((Value::string(name), value(field)?)));
            Large::Object(fields.collect::<Result<_, String>>()?).into()
        }
        _ => Number::parse(text)?.into(),
    })
}

/// The parser counts lines within the text it was given, which would mislead.
pub(super) fn without_position(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).to_owned()
}
