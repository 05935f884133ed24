//! What every notation provides, and what they share.

use crate::file::value::Value;

/// An operation by name.
pub(in crate::file) struct Verb {
    pub name: &'static str,
    /// Jepsen's name, if that is another.
    alias: Option<&'static str>,
    pub has_argument: bool,
    pub has_result: bool,
    pub is_read: bool,
}

impl Verb {
    /// One with no argument and no result.
    pub(super) const fn new(name: &'static str) -> Self {
        Self { name, alias: None, has_argument: false, has_result: false, is_read: false }
    }

    pub(super) const fn read(name: &'static str) -> Self {
        Self { is_read: true, ..Self::new(name).with_result() }
    }

    pub(super) const fn write(name: &'static str) -> Self {
        Self { has_argument: true, ..Self::new(name) }
    }

    pub(super) const fn with_result(self) -> Self {
        Self { has_result: true, ..self }
    }

    pub(super) const fn or(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }
}

pub(in crate::file) trait Notation {
    type State;
    type Input;
    type Output;

    const VERBS: &[Verb];
    const HAS_KEYS: bool = false;

    /// `f` is the name of one of `VERBS`. An operation that takes no argument ignores it.
    fn input(f: &str, key: &Value, argument: &Value) -> Result<Self::Input, String>;
    fn output(
        input: &Self::Input,
        argument: &Value,
        result: &Value,
    ) -> Result<Self::Output, String>;
    fn show_input(input: &Self::Input) -> String;
    fn show_output(output: &Self::Output) -> Option<String>;
    fn show_state(state: &Self::State) -> String;

    /// What must have been so if a call cannot have succeeded.
    fn obstacle(_: &Self::Input) -> Option<&'static str> {
        None
    }

    #[inline]
    fn verb(name: &[u8]) -> Option<&'static Verb> {
        let is_named = |verb: &&Verb| {
            verb.name.as_bytes() == name || verb.alias.map(str::as_bytes) == Some(name)
        };
        Self::VERBS.iter().find(is_named)
    }
}

/// Refuses any other result of a write, since one such as `false` may mean that it had no effect.
pub(super) fn acknowledged<O>(argument: &Value, result: &Value, output: O) -> Result<O, String> {
    if result.is_null() || result == argument {
        return Ok(output);
    }
    Err(format!(
        "this `ok` must have null or the argument {argument} as its value, not {result}; \
         a call that had no effect ends in `fail`"
    ))
}

pub(super) fn storable(f: &str, argument: &Value) -> Result<Value, String> {
    argument
        .clone()
        .non_null()
        .ok_or_else(|| format!("`{f}` needs a `value` other than null, which stands for none"))
}

pub(super) fn or_null(value: Option<&Value>) -> String {
    value.unwrap_or(&Value::Null).to_string()
}
