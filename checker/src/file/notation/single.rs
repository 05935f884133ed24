//! The register and the mutex.

use super::contract::{Notation, Verb, acknowledged};
use crate::file::value::Value;
use crate::vocabulary::{MutexOp, RegisterOp, RegisterOutput};

pub(in crate::file) struct Registers;

impl Notation for Registers {
    type State = Value;
    type Input = RegisterOp<Value>;
    type Output = RegisterOutput<Value>;

    const VERBS: &[Verb] =
        &[Verb::read("read"), Verb::write("write"), Verb::write("cas").with_result()];

    fn input(f: &str, _: &Value, argument: &Value) -> Result<Self::Input, String> {
        match (f, argument.as_pair().cloned()) {
            ("read", _) => Ok(RegisterOp::Read),
            ("write", _) => Ok(RegisterOp::Write(argument.clone())),
            (_, Some([expected, new])) => Ok(RegisterOp::Cas { expected, new }),
            (_, None) => Err(format!("`cas` needs the value [expected, new], not {argument}")),
        }
    }

    fn output(
        input: &Self::Input,
        argument: &Value,
        result: &Value,
    ) -> Result<Self::Output, String> {
        match (input, result) {
            (RegisterOp::Read, found) => Ok(RegisterOutput::Value(found.clone())),
            (RegisterOp::Write(_), result) => {
                acknowledged(argument, result, RegisterOutput::Written)
            }
            (RegisterOp::Cas { .. }, Value::False | Value::True) => {
                Ok(RegisterOutput::Swapped(*result == Value::True))
            }
            (RegisterOp::Cas { .. }, result) => {
                acknowledged(argument, result, RegisterOutput::Swapped(true))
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

    fn show_state(current: &Value) -> String {
        current.to_string()
    }
}

pub(in crate::file) struct Mutexes;

impl Notation for Mutexes {
    type State = bool;
    type Input = MutexOp;
    type Output = ();

    const VERBS: &[Verb] = &[Verb::new("acquire"), Verb::new("release")];

    fn input(f: &str, _: &Value, _: &Value) -> Result<MutexOp, String> {
        Ok(if f == "acquire" { MutexOp::Acquire } else { MutexOp::Release })
    }

    /// Any other result, such as a fencing token, is ignored.
    fn output(_: &MutexOp, _: &Value, result: &Value) -> Result<(), String> {
        match result {
            Value::False => {
                Err("this `ok` has the value false; a call that had no effect ends in `fail`"
                    .into())
            }
            _ => Ok(()),
        }
    }

    fn show_input(input: &MutexOp) -> String {
        match input {
            MutexOp::Acquire => "acquire".into(),
            MutexOp::Release => "release".into(),
        }
    }

    fn show_output((): &()) -> Option<String> {
        None
    }

    fn show_state(&is_held: &bool) -> String {
        if is_held { "held" } else { "free" }.into()
    }

    fn obstacle(input: &MutexOp) -> Option<&'static str> {
        Some(match input {
            MutexOp::Acquire => "the mutex was already held",
            MutexOp::Release => "the mutex was not held",
        })
    }
}
