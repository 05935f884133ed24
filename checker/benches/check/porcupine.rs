//! The same models for porcupine-rs, with the file parsed before the timing starts.

use porcupine_rs::{Model, Operation, check_operations};
use seniorobj_check::file::ModelName;
use serde_json::Value;
use std::collections::{BTreeMap, HashMap, VecDeque};

/// A check of `text` that says whether it is linearizable.
pub fn prepare(model: ModelName, text: &str) -> Box<dyn Fn() -> bool> {
    match model {
        ModelName::Register => checker::<Register>(text, Register::parse),
        ModelName::Kv => checker::<Kv>(text, Kv::parse),
        ModelName::Queue => checker::<Queue>(text, Queue::parse),
        other => panic!("no benchmark uses {other}"),
    }
}

/// `parse` gets the `invoke` event and the result, if any, and may drop the call.
fn checker<M: Model + 'static>(
    text: &str,
    parse: fn(&Value, Option<&Value>) -> Option<M::Op>,
) -> Box<dyn Fn() -> bool> {
    let (mut open, mut operations) = (HashMap::new(), Vec::<Operation<M>>::new());
    for (time, line) in (0..).zip(text.lines()) {
        let event: Value = serde_json::from_str(line).unwrap();
        if event["type"] == "invoke" {
            open.insert(event["process"].as_u64(), (time, event));
            continue;
        }
        let (call_time, call) = open.remove(&event["process"].as_u64()).unwrap();
        let (op, return_time) = match event["type"].as_str().unwrap() {
            "ok" => (parse(&call, Some(&event["value"])), time),
            "info" => (parse(&call, None), i64::MAX),
            _ => continue,
        };
        operations.extend(op.map(|op| Operation {
            client_id: None,
            call_time,
            return_time,
            op,
            metadata: None,
        }));
    }
    assert!(open.is_empty());
    Box::new(move || check_operations(&operations))
}

#[derive(Clone, Debug)]
enum Register {
    Read(Option<i64>),
    Write(Option<i64>),
    Cas { expected: Option<i64>, new: Option<i64>, pending: bool },
}

impl Register {
    fn parse(call: &Value, result: Option<&Value>) -> Option<Self> {
        let argument = &call["value"];
        Some(match call["f"].as_str()? {
            "read" => Self::Read(result?.as_i64()),
            "write" => Self::Write(argument.as_i64()),
            _ => Self::Cas {
                expected: argument[0].as_i64(),
                new: argument[1].as_i64(),
                pending: result.is_none(),
            },
        })
    }
}

impl Model for Register {
    type State = Option<i64>;
    type Op = Self;
    type Metadata = ();

    fn init() -> Option<i64> {
        None
    }

    fn step(&state: &Option<i64>, op: &Self) -> (bool, Option<i64>) {
        match *op {
            Self::Read(found) => (found == state, state),
            Self::Write(new) => (true, new),
            Self::Cas { expected, new, .. } if expected == state => (true, new),
            Self::Cas { pending, .. } => (pending, state),
        }
    }
}

#[derive(Clone, Debug)]
struct Kv {
    key: String,
    f: u8,
    text: String,
}

impl Kv {
    fn parse(call: &Value, result: Option<&Value>) -> Option<Self> {
        let f = call["f"].as_str()?.as_bytes()[0];
        let text = if f == b'g' { result? } else { &call["value"] };
        Some(Self { key: call["key"].to_string(), f, text: text.as_str()?.into() })
    }
}

impl Model for Kv {
    type State = String;
    type Op = Self;
    type Metadata = ();

    fn partition_operations(history: &[Operation<Self>]) -> Vec<Vec<Operation<Self>>> {
        let mut by_key = BTreeMap::<_, Vec<_>>::new();
        history.iter().for_each(|call| by_key.entry(&call.op.key).or_default().push(call.clone()));
        by_key.into_values().collect()
    }

    fn init() -> String {
        String::new()
    }

    fn step(state: &String, op: &Self) -> (bool, String) {
        match op.f {
            b'g' if *state != op.text => (false, String::new()),
            b'g' | b'p' => (true, op.text.clone()),
            _ => (true, [state.as_str(), &op.text].concat()),
        }
    }
}

#[derive(Clone, Debug)]
enum Queue {
    Push(u64),
    Pop(Option<u64>),
}

impl Queue {
    fn parse(call: &Value, result: Option<&Value>) -> Option<Self> {
        Some(if call["f"] == "push" {
            Self::Push(call["value"].as_u64()?)
        } else {
            Self::Pop(result?.as_u64())
        })
    }
}

impl Model for Queue {
    type State = VecDeque<u64>;
    type Op = Self;
    type Metadata = ();

    fn init() -> VecDeque<u64> {
        VecDeque::new()
    }

    fn step(state: &VecDeque<u64>, op: &Self) -> (bool, VecDeque<u64>) {
        match *op {
            Self::Push(value) => (true, state.iter().copied().chain([value]).collect()),
            Self::Pop(found) if found.as_ref() != state.front() => (false, VecDeque::new()),
            Self::Pop(_) => (true, state.iter().copied().skip(1).collect()),
        }
    }
}
