//! JSON values that can be hashed and ordered, and that keep long integers exact.

use serde_json::value::RawValue;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

/// Numbers must be smaller than this, so that whole ones fit an `i128`.
const NUMBER_LIMIT: f64 = 1e38;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Value {
    Null,
    Bool(bool),
    Number(Number),
    String(String),
    Array(Vec<Value>),
    Object(BTreeMap<String, Value>),
}

/// Each number has one form, so `1`, `1.0` and `1e0` are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Number {
    /// The high and low halves of an `i128`, whose alignment would enlarge every value.
    Whole(i64, u64),
    /// The bits of an `f64` that is not whole.
    Fraction(u64),
}

impl Number {
    fn whole(number: i128) -> Self {
        Self::Whole((number >> 64) as i64, number as u64)
    }

    fn parse(text: &str) -> Result<Self, String> {
        if let Ok(number) = text.parse::<i64>() {
            return Ok(Self::whole(number.into()));
        }
        let nearest = text.parse::<f64>().ok().filter(|number| number.abs() < NUMBER_LIMIT);
        let nearest = nearest.ok_or_else(|| {
            format!("the number {text} is too large; the limit is {NUMBER_LIMIT:e}")
        })?;
        Ok(match text.parse::<i128>() {
            Ok(exact) => Self::whole(exact),
            Err(_) if nearest.fract() == 0.0 => Self::whole(nearest as i128),
            Err(_) => Self::Fraction(nearest.to_bits()),
        })
    }

    /// The floor, and the number itself if it is more. Pairs sort as the numbers do.
    fn parts(self) -> (i128, Option<f64>) {
        match self {
            Self::Whole(high, low) => (i128::from(high) << 64 | i128::from(low), None),
            Self::Fraction(bits) => {
                (f64::from_bits(bits).floor() as i128, Some(f64::from_bits(bits)))
            }
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Self::Whole(high, low), Self::Whole(other_high, other_low)) = (self, other) {
            return (high, low).cmp(&(other_high, other_low));
        }
        self.parts().partial_cmp(&other.parts()).expect("JSON has no NaN")
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Value {
    /// Reads a field. One that is absent is `null`. The caller has limited the nesting.
    pub fn parse(raw: Option<&RawValue>) -> Result<Self, String> {
        fn parse_as<'a, T: serde::Deserialize<'a>>(text: &'a str) -> Result<T, String> {
            serde_json::from_str(text)
                .map_err(|error| format!("invalid JSON: {}", without_position(&error)))
        }
        let text = raw.map_or("null", RawValue::get);
        Ok(match text.as_bytes().first() {
            Some(b'n') => Self::Null,
            Some(b't' | b'f') => Self::Bool(text == "true"),
            Some(b'"') => Self::String(parse_as(text)?),
            Some(b'[') => {
                let items: Vec<&RawValue> = parse_as(text)?;
                Self::Array(
                    items
                        .into_iter()
                        .map(|item| Self::parse(Some(item)))
                        .collect::<Result<_, _>>()?,
                )
            }
            Some(b'{') => {
                let fields: BTreeMap<String, &RawValue> = parse_as(text)?;
                let fields =
                    fields.into_iter().map(|(name, field)| Ok((name, Self::parse(Some(field))?)));
                Self::Object(fields.collect::<Result<_, String>>()?)
            }
            _ => Self::Number(Number::parse(text)?),
        })
    }

    pub fn non_null(self) -> Option<Self> {
        (self != Self::Null).then_some(self)
    }

    pub fn as_count(&self) -> Option<usize> {
        match *self {
            Self::Number(Number::Whole(0, count)) => count.try_into().ok(),
            _ => None,
        }
    }
}

/// The parser counts lines within the text it was given, which would mislead.
pub(super) fn without_position(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).to_owned()
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(truth) => truth.fmt(f),
            Self::Number(number) => match number.parts() {
                (whole, None) => whole.fmt(f),
                (_, Some(fraction)) => write!(f, "{fraction:?}"),
            },
            Self::String(text) => f.write_str(&quoted(text)),
            Self::Array(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
            Self::Object(fields) => {
                let fields: Vec<_> = fields
                    .iter()
                    .map(|(name, field)| format!("{}: {field}", quoted(name)))
                    .collect();
                write!(f, "{{{}}}", fields.join(", "))
            }
        }
    }
}
