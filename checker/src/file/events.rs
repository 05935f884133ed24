//! Pairs each `invoke` line with the line that ends it.

use super::error::{Cause, ReadError};
use super::lines::Lines;
use super::notation::Notation;
use super::value::{Value, quoted, without_position};
use crate::{History, OperationId, ProcessId};
use hashbrown::HashMap;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::io::Read;

/// Levels of arrays and objects in a line, the event's own included.
const MAX_NESTING: usize = 64;

type HistoryIn<N> = History<<N as Notation>::Input, <N as Notation>::Output>;

/// The fields stay raw so that a message about one can name it.
#[derive(Deserialize)]
struct Event<'a> {
    #[serde(borrow)]
    process: Option<&'a RawValue>,
    #[serde(borrow, rename = "type")]
    kind: Option<&'a RawValue>,
    #[serde(borrow)]
    f: Option<&'a RawValue>,
    #[serde(borrow)]
    key: Option<&'a RawValue>,
    #[serde(borrow)]
    value: Option<&'a RawValue>,
}

struct OpenCall {
    id: OperationId,
    f: &'static str,
    argument: Value,
}

struct Reader<N: Notation> {
    history: HistoryIn<N>,
    processes: Vec<Value>,
    state_of: HashMap<Value, (ProcessId, Option<OpenCall>)>,
}

/// The history, and the name of each process.
pub(super) fn read<N: Notation>(
    input: &mut dyn Read,
) -> Result<(HistoryIn<N>, Vec<Value>), ReadError> {
    let mut reader =
        Reader::<N> { history: History::new(), processes: Vec::new(), state_of: HashMap::new() };
    let mut lines = Lines::new(input).map_err(|cause| ReadError { line: 1, cause })?;
    let mut line = 1;
    while let Some(text) = lines.next_line().map_err(|cause| ReadError { line, cause })? {
        if !text.is_empty() {
            let added = parse(text).and_then(|event| reader.add(&event, line));
            added.map_err(|message| ReadError { line, cause: Cause::Invalid(message) })?;
        }
        line += 1;
    }
    Ok((reader.history, reader.processes))
}

impl<N: Notation> Reader<N> {
    fn add(&mut self, event: &Event<'_>, line: u64) -> Result<(), String> {
        let process = match Value::parse(event.process)? {
            Value::Null => return Err("the field `process` is missing".into()),
            process @ (Value::Number(_) | Value::String(_)) => process,
            other => return Err(format!("`process` must be a number or a string, not {other}")),
        };
        let kind = word("type", event.kind, &["invoke", "ok", "fail", "info"])?;
        let f = word("f", event.f, N::OPERATIONS).map_err(|message| message + " for this model")?;
        let key = if N::HAS_KEYS { Value::parse(event.key)? } else { Value::Null };
        let (id, open) = self.state_of.entry(process.clone()).or_insert_with(|| {
            self.processes.push(process.clone());
            (ProcessId(self.processes.len() - 1), None)
        });

        if kind == "invoke" {
            if let Some(open) = open {
                let since = self.history[open.id].called();
                return Err(format!("process {process} still has the call from line {since} open"));
            }
            if N::HAS_KEYS && key == Value::Null {
                return Err(format!("`{f}` needs a `key`"));
            }
            let argument = Value::parse(event.value)?;
            let input = N::input(f, key, argument.clone())?;
            *open = Some(OpenCall { id: self.history.add_pending(*id, input, line), f, argument });
            return Ok(());
        }

        let open =
            open.take().ok_or_else(|| format!("process {process} has no open call to end"))?;
        let (input, since) = (self.history[open.id].input(), self.history[open.id].called());
        if f != open.f {
            return Err(format!(
                "process {process} ends `{f}`, but its call at line {since} is `{}`",
                open.f
            ));
        }
        if let Some(called_key) =
            N::key(input).filter(|&called_key| key != Value::Null && key != *called_key)
        {
            return Err(format!(
                "the key is {key}, but the call at line {since} has the key {called_key}"
            ));
        }
        match kind {
            "ok" => {
                let output = N::output(input, &open.argument, Value::parse(event.value)?)?;
                self.history.end(open.id, Some(output), line);
            }
            "fail" => self.history.end(open.id, None, line),
            // After `info` the call stays pending, but its process is free to call again.
            _ => {}
        }
        Ok(())
    }
}

fn parse(text: &str) -> Result<Event<'_>, String> {
    if !text.starts_with('{') {
        let start: String = text.chars().take(20).collect();
        return Err(format!("expected one JSON object on each line, found {}", quoted(&start)));
    }
    if is_too_deep(text) {
        return Err(format!("arrays and objects nest deeper than the limit of {MAX_NESTING}"));
    }
    serde_json::from_str(text).map_err(|error| {
        if error.is_eof() {
            "invalid JSON: the line ends before its object does; each event must be on one line"
                .into()
        } else {
            format!("invalid JSON at column {}: {}", error.column(), without_position(&error))
        }
    })
}

fn is_too_deep(text: &str) -> bool {
    // A shorter line cannot both open and close that many.
    if text.len() <= 2 * MAX_NESTING {
        return false;
    }
    let (mut depth, mut in_string, mut bytes) = (0usize, false, text.bytes());
    while let Some(byte) = bytes.next().filter(|_| depth <= MAX_NESTING) {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    depth > MAX_NESTING
}

/// The one of `words` that a field holds.
fn word(
    field: &str,
    raw: Option<&RawValue>,
    words: &[&'static str],
) -> Result<&'static str, String> {
    let text = raw.map_or("", RawValue::get);
    let found = match text.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
        Some(inside) if !inside.contains('\\') => Cow::Borrowed(inside),
        _ => Cow::Owned(serde_json::from_str(text).unwrap_or_default()),
    };
    words.iter().copied().find(|&word| word == found).ok_or_else(|| {
        let shown = if raw.is_some() { text } else { "missing" };
        format!("the field `{field}` is {shown}; expected one of {}", words.join(", "))
    })
}
