//! Queues, stacks and priority queues.

use super::contract::{Notation, Verb, acknowledged, or_null, storable};
use crate::file::value::{Value, listed};
use crate::vocabulary::{CollectionOp, CollectionOutput};
use std::collections::VecDeque;

/// The values of a state that are named.
const MOST_SHOWN: usize = 16;

/// Only a priority queue has the last.
const VERBS: &[Verb] = &[
    Verb::write("push").or("enqueue"),
    Verb::new("pop").with_result().or("dequeue"),
    Verb::read("peek"),
    Verb::read("len"),
    Verb::write("pop_at_least").with_result().or("pop-at-least"),
];

pub(in crate::file) struct Collections<const NUMBERS_ONLY: bool>;

impl<const NUMBERS_ONLY: bool> Collections<NUMBERS_ONLY> {
    fn element(value: Value) -> Result<Value, String> {
        if NUMBERS_ONLY && value.as_number().is_none() {
            return Err(format!("a priority queue holds numbers, not {value}"));
        }
        Ok(value)
    }
}

impl<const NUMBERS_ONLY: bool> Notation for Collections<NUMBERS_ONLY> {
    type State = VecDeque<Value>;
    type Input = CollectionOp<Value>;
    type Output = CollectionOutput<Value>;

    const VERBS: &[Verb] = if NUMBERS_ONLY { VERBS } else { VERBS.split_at(VERBS.len() - 1).0 };

    fn input(f: &str, _: &Value, argument: &Value) -> Result<Self::Input, String> {
        Ok(match f {
            "push" => CollectionOp::Push(Self::element(storable(f, argument)?)?),
            "pop" => CollectionOp::Pop,
            "pop_at_least" => CollectionOp::PopAtLeast(Self::element(storable(f, argument)?)?),
            "peek" => CollectionOp::Peek,
            _ => CollectionOp::Len,
        })
    }

    fn output(
        input: &Self::Input,
        argument: &Value,
        result: &Value,
    ) -> Result<Self::Output, String> {
        match input {
            CollectionOp::Push(_) => acknowledged(argument, result, CollectionOutput::Pushed),
            CollectionOp::Pop | CollectionOp::PopAtLeast(_) | CollectionOp::Peek => result
                .clone()
                .non_null()
                .map(Self::element)
                .transpose()
                .map(CollectionOutput::Value),
            CollectionOp::Len => result
                .as_count()
                .map(CollectionOutput::Length)
                .ok_or_else(|| format!("`len` must give a whole number from 0 up, not {result}")),
        }
    }

    fn show_input(input: &Self::Input) -> String {
        match input {
            CollectionOp::Push(value) => format!("push({value})"),
            CollectionOp::Pop => "pop".into(),
            CollectionOp::PopAtLeast(floor) => format!("pop_at_least({floor})"),
            CollectionOp::Peek => "peek".into(),
            CollectionOp::Len => "len".into(),
        }
    }

    fn show_output(output: &Self::Output) -> Option<String> {
        match output {
            CollectionOutput::Pushed => None,
            CollectionOutput::Value(found) => Some(or_null(found.as_ref())),
            CollectionOutput::Length(length) => Some(length.to_string()),
        }
    }

    /// The next to leave comes first.
    fn show_state(values: &VecDeque<Value>) -> String {
        let shown = listed(values.iter().take(MOST_SHOWN));
        match values.len().saturating_sub(MOST_SHOWN) {
            0 => format!("[{shown}]"),
            more => format!("[{shown} and {more} more]"),
        }
    }
}
