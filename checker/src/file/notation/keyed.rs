//! The models that have keys of their own.

use super::contract::{Notation, Verb, acknowledged, or_null, storable};
use crate::file::value::{Large, Value, quoted};
use crate::vocabulary::{KvOp, KvOutput, MapOp};

pub(in crate::file) struct Maps;

impl Notation for Maps {
    type State = Option<Value>;
    type Input = MapOp<Value, Value>;
    type Output = Option<Value>;

    const VERBS: &[Verb] = &[
        Verb::read("get"),
        Verb::write("insert").with_result(),
        Verb::new("remove").with_result(),
    ];
    const HAS_KEYS: bool = true;

    fn input(f: &str, key: &Value, argument: &Value) -> Result<Self::Input, String> {
        Ok(match f {
            "get" => MapOp::Get(key.clone()),
            "insert" => MapOp::Insert(key.clone(), storable(f, argument)?),
            _ => MapOp::Remove(key.clone()),
        })
    }

    fn output(_: &Self::Input, _: &Value, result: &Value) -> Result<Self::Output, String> {
        Ok(result.clone().non_null())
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

    fn show_state(current: &Option<Value>) -> String {
        or_null(current.as_ref())
    }
}

pub(in crate::file) struct Stores;

fn string(value: &Value) -> Result<String, String> {
    match value.large() {
        Some(Large::String(text)) => Ok(text.clone()),
        _ => Err(format!("a kv store holds strings, with \"\" for a new key, not {value}")),
    }
}

impl Notation for Stores {
    type State = String;
    type Input = KvOp<Value>;
    type Output = KvOutput;

    const VERBS: &[Verb] = &[Verb::read("get"), Verb::write("put"), Verb::write("append")];
    const HAS_KEYS: bool = true;

    fn input(f: &str, key: &Value, argument: &Value) -> Result<Self::Input, String> {
        Ok(match f {
            "get" => KvOp::Get(key.clone()),
            "put" => KvOp::Put(key.clone(), string(argument)?),
            _ => KvOp::Append(key.clone(), string(argument)?),
        })
    }

    fn output(input: &Self::Input, argument: &Value, result: &Value) -> Result<KvOutput, String> {
        match input {
            KvOp::Get(_) => string(result).map(KvOutput::Value),
            KvOp::Put(..) | KvOp::Append(..) => acknowledged(argument, result, KvOutput::Written),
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

    fn show_state(current: &String) -> String {
        quoted(current)
    }
}
