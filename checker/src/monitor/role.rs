//! What a call on a collection tells about its contents.

use crate::history::Call;
use crate::vocabulary::CollectionOp::{self, *};
use crate::vocabulary::CollectionOutput::{self, *};

pub(crate) type CollectionCall<'h, T> = Call<'h, CollectionOp<T>, CollectionOutput<T>>;

pub(crate) enum Role<'h, T> {
    Pushes(&'h T),
    Pops(&'h T),
    Peeks(&'h T),
    FindsEmpty,
    /// A `len` above zero, or a `pop_at_least` that found nothing.
    Counts,
    PendingPop,
    /// A pending peek or `len`.
    Nothing,
    /// An output of the wrong kind.
    Malformed,
}

impl<'h, T> Role<'h, T> {
    pub fn of(call: &CollectionCall<'h, T>) -> Self {
        match (call.input, call.output) {
            (Push(value), None | Some(Pushed)) => Self::Pushes(value),
            (Pop | PopAtLeast(_), Some(Value(Some(value)))) => Self::Pops(value),
            (Peek, Some(Value(Some(value)))) => Self::Peeks(value),
            (Pop | Peek, Some(Value(None))) | (Len, Some(Length(0))) => Self::FindsEmpty,
            (Len, Some(Length(_))) | (PopAtLeast(_), Some(Value(None))) => Self::Counts,
            (Pop | PopAtLeast(_), None) => Self::PendingPop,
            (Peek | Len, None) => Self::Nothing,
            _ => Self::Malformed,
        }
    }

    /// Whether `call` says more than its role does, so that only a search can accept it.
    pub fn falls_short(call: &CollectionCall<'h, T>) -> bool {
        matches!(call.input, PopAtLeast(_)) || matches!(Self::of(call), Self::Counts)
    }

    pub fn value(&self) -> Option<&'h T> {
        match *self {
            Self::Pushes(value) | Self::Pops(value) | Self::Peeks(value) => Some(value),
            _ => None,
        }
    }
}
