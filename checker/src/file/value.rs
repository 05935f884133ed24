//! The values of every format. One takes two words and is cheap to copy.

use super::number::Number;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::discriminant;
use std::sync::Arc;

#[derive(Clone, Eq)]
pub(super) enum Value {
    Null,
    False,
    True,
    Integer(i64),
    Large(Arc<Large>),
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Large {
    /// One that is no `Value::Integer`. It comes first so that all numbers sort together.
    Number(Number),
    String(String),
    /// A keyword, a symbol, a character or the like, as it is written.
    Atom(String),
    Array(Vec<Value>),
    Set(BTreeSet<Value>),
    Object(BTreeMap<Value, Value>),
    Tagged(String, Value),
}

impl Value {
    pub fn string(text: impl Into<String>) -> Self {
        Large::String(text.into()).into()
    }

    #[inline]
    pub fn non_null(self) -> Option<Self> {
        (!self.is_null()).then_some(self)
    }

    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    #[inline]
    pub fn large(&self) -> Option<&Large> {
        if let Self::Large(large) = self { Some(large) } else { None }
    }

    pub fn as_number(&self) -> Option<Number> {
        match (self, self.large()) {
            (&Self::Integer(integer), _) => Some(Number::Whole(integer.into())),
            (_, Some(&Large::Number(number))) => Some(number),
            _ => None,
        }
    }

    pub fn as_count(&self) -> Option<usize> {
        if let Number::Whole(count) = self.as_number()? { count.try_into().ok() } else { None }
    }

    #[inline]
    pub fn as_pair(&self) -> Option<&[Self; 2]> {
        if let Large::Array(items) = self.large()? { items[..].try_into().ok() } else { None }
    }
}

impl From<Large> for Value {
    fn from(large: Large) -> Self {
        Self::Large(Arc::new(large))
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Whole(whole) if i64::try_from(whole).is_ok() => Self::Integer(whole as i64),
            _ => Large::Number(number).into(),
        }
    }
}

/// Keeps the caller small enough to be inlined, for the sake of integers.
#[inline(never)]
fn out_of_line<R>(task: impl FnOnce() -> R) -> R {
    task()
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(this), Self::Integer(other)) => this == other,
            (Self::Large(this), Self::Large(other)) => out_of_line(|| this == other),
            _ => discriminant(self) == discriminant(other),
        }
    }
}

impl Hash for Value {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Self::Integer(integer) => integer.hash(hasher),
            Self::Large(large) => out_of_line(|| large.hash(hasher)),
            _ => discriminant(self).hash(hasher),
        }
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Self::Integer(this), Self::Integer(other)) = (self, other) {
            return this.cmp(other);
        }
        let rank = |value: &Self| match value {
            Self::Null => (0, None),
            Self::False => (1, None),
            Self::True => (2, None),
            _ => value.as_number().map_or((4, None), |number| (3, Some(number))),
        };
        rank(self).cmp(&rank(other)).then_with(|| self.large().cmp(&other.large()))
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn listed(items: impl IntoIterator<Item: fmt::Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let large = match self {
            Self::Null => return f.write_str("null"),
            Self::False => return f.write_str("false"),
            Self::True => return f.write_str("true"),
            Self::Integer(integer) => return integer.fmt(f),
            Self::Large(large) => large,
        };
        match &**large {
            Large::Number(number) => number.fmt(f),
            Large::String(text) => f.write_str(&quoted(text)),
            Large::Atom(text) => f.write_str(text),
            Large::Array(items) => write!(f, "[{}]", listed(items)),
            Large::Set(items) => write!(f, "#{{{}}}", listed(items)),
            Large::Object(fields) => {
                write!(
                    f,
                    "{{{}}}",
                    listed(fields.iter().map(|(name, field)| format!("{name}: {field}")))
                )
            }
            Large::Tagged(tag, value) => write!(f, "#{tag} {value}"),
        }
    }
}
