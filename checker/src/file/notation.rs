//! How each model's operations are written in a file.

use super::value::{Value, quoted};
use crate::models::{
    CollectionOp, CollectionOutput, KvOp, KvOutput, MapOp, RegisterOp, RegisterOutput,
};

pub(super) trait Notation {
    type Input;
    type Output;

    const OPERATIONS: &[&str];
    const HAS_KEYS: bool = false;

    /// `f` is one of `OPERATIONS`. An operation that takes no argument ignores it.
    fn input(f: &str, key: Value, argument: Value) -> Result<Self::Input, String>;
    fn output(input: &Self::Input, argument: &Value, result: Value)
    -> Result<Self::Output, String>;
    fn show_input(input: &Self::Input) -> String;
    fn show_output(output: &Self::Output) -> Option<String>;

    fn key(_: &Self::Input) -> Option<&Value> {
        None
    }
}

/// Refuses any other result of a write, since one such as `false` may mean that it had no effect.
fn acknowledged<O>(argument: &Value, result: &Value, output: O) -> Result<O, String> {
    if *result == Value::Null || result == argument {
        return Ok(output);
    }
    Err(format!(
        "this `ok` must have null or the argument {argument} as its value, not {result}; \
         a call that had no effect ends in `fail`"
    ))
}

fn storable(f: &str, argument: Value) -> Result<Value, String> {
    argument
        .non_null()
        .ok_or_else(|| format!("`{f}` needs a `value` other than null, which stands for none"))
}

fn or_null(value: Option<&Value>) -> String {
    value.unwrap_or(&Value::Null).to_string()
}

pub(super) struct Collections<const NUMBERS_ONLY: bool>;

impl<const NUMBERS_ONLY: bool> Collections<NUMBERS_ONLY> {
    fn element(value: Value) -> Result<Value, String> {
        if NUMBERS_ONLY && !matches!(value, Value::Number(_)) {
            return Err(format!("a priority queue holds numbers, not {value}"));
        }
        Ok(value)
    }
}

impl<const NUMBERS_ONLY: bool> Notation for Collections<NUMBERS_ONLY> {
    type Input = CollectionOp<Value>;
    type Output = CollectionOutput<Value>;

    const OPERATIONS: &[&str] = &["push", "pop", "peek", "len"];

    fn input(f: &str, _: Value, argument: Value) -> Result<Self::Input, String> {
        Ok(match f {
            "push" => CollectionOp::Push(Self::element(storable(f, argument)?)?),
            "pop" => CollectionOp::Pop,
            "peek" => CollectionOp::Peek,
            _ => CollectionOp::Len,
        })
    }

    fn output(
        input: &Self::Input,
        argument: &Value,
        result: Value,
    ) -> Result<Self::Output, String> {
        match input {
            CollectionOp::Push(_) => acknowledged(argument, &result, CollectionOutput::Pushed),
            CollectionOp::Pop | CollectionOp::Peek => {
                result.non_null().map(Self::element).transpose().map(CollectionOutput::Value)
            }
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
}

pub(super) struct Maps;

impl Notation for Maps {
    type Input = MapOp<Value, Value>;
    type Output = Option<Value>;

    const OPERATIONS: &[&str] = &["get", "insert", "remove"];
    const HAS_KEYS: bool = true;

    fn input(f: &str, key: Value, argument: Value) -> Result<Self::Input, String> {
        Ok(match f {
            "get" => MapOp::Get(key),
            "insert" => MapOp::Insert(key, storable(f, argument)?),
            _ => MapOp::Remove(key),
        })
    }

    fn output(_: &Self::Input, _: &Value, result: Value) -> Result<Self::Output, String> {
        Ok(result.non_null())
    }

    fn show_input(input: &Self::Input) -> String {
        match input {
            MapOp::Get(key) => format!("get({key})"),
            MapOp::Insert(key, value) => format!("insert({key}, {value})"),
            MapOp::Remove(key) => format!("remove({key})"),
        }
    }

    fn show_output(previous: &Self::Output) -> Option<String> {
        Some(or_null(previous.as_ref()))
    }

    fn key(input: &Self::Input) -> Option<&Value> {
        Some(input.key())
    }
}

pub(super) struct Registers;

impl Notation for Registers {
    type Input = RegisterOp<Value>;
    type Output = RegisterOutput<Value>;

    const OPERATIONS: &[&str] = &["read", "write", "cas"];

    fn input(f: &str, _: Value, argument: Value) -> Result<Self::Input, String> {
        match (f, argument) {
            ("read", _) => Ok(RegisterOp::Read),
            ("write", value) => Ok(RegisterOp::Write(value)),
            (_, Value::Array(pair)) if pair.len() == 2 => {
                Ok(RegisterOp::Cas { expected: pair[0].clone(), new: pair[1].clone() })
            }
            (_, other) => Err(format!("`cas` needs the value [expected, new], not {other}")),
        }
    }

    fn output(
        input: &Self::Input,
        argument: &Value,
        result: Value,
    ) -> Result<Self::Output, String> {
        match (input, result) {
            (RegisterOp::Read, found) => Ok(RegisterOutput::Value(found)),
            (RegisterOp::Write(_), result) => {
                acknowledged(argument, &result, RegisterOutput::Written)
            }
            (RegisterOp::Cas { .. }, Value::Bool(swapped)) => Ok(RegisterOutput::Swapped(swapped)),
            (RegisterOp::Cas { .. }, result) => {
                acknowledged(argument, &result, RegisterOutput::Swapped(true))
            }
        }
    }

    fn show_input(input: &Self::Input) -> String {
        match input {
            RegisterOp::Read => "read".into(),
            RegisterOp::Write(value) => format!("write({value})"),
            RegisterOp::Cas { expected, new } => format!("cas({expected}, {new})"),
        }
    }

    fn show_output(output: &Self::Output) -> Option<String> {
        match output {
            RegisterOutput::Value(found) => Some(found.to_string()),
            RegisterOutput::Written => None,
            RegisterOutput::Swapped(swapped) => Some(swapped.to_string()),
        }
    }
}

pub(super) struct Stores;

fn string(value: Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text),
        other => Err(format!("a kv store holds strings, with \"\" for a new key, not {other}")),
    }
}

impl Notation for Stores {
    type Input = KvOp<Value>;
    type Output = KvOutput;

    const OPERATIONS: &[&str] = &["get", "put", "append"];
    const HAS_KEYS: bool = true;

    fn input(f: &str, key: Value, argument: Value) -> Result<Self::Input, String> {
        Ok(match f {
            "get" => KvOp::Get(key),
            "put" => KvOp::Put(key, string(argument)?),
            _ => KvOp::Append(key, string(argument)?),
        })
    }

    fn output(input: &Self::Input, argument: &Value, result: Value) -> Result<KvOutput, String> {
        match input {
            KvOp::Get(_) => string(result).map(KvOutput::Value),
            KvOp::Put(..) | KvOp::Append(..) => acknowledged(argument, &result, KvOutput::Written),
        }
    }

    fn show_input(input: &Self::Input) -> String {
        match input {
            KvOp::Get(key) => format!("get({key})"),
            KvOp::Put(key, text) => format!("put({key}, {})", quoted(text)),
            KvOp::Append(key, text) => format!("append({key}, {})", quoted(text)),
        }
    }

    fn show_output(output: &KvOutput) -> Option<String> {
        match output {
            KvOutput::Value(found) => Some(quoted(found)),
            KvOutput::Written => None,
        }
    }

    fn key(input: &Self::Input) -> Option<&Value> {
        Some(input.key())
    }
}
