//! Pairs each `invoke` with the event that ends it.

use super::clock::Clock;
use super::error::ReadError;
use super::event::{Event, Field};
use super::formats;
use super::notation::{Notation, Verb};
use super::objects::Objects;
use super::processes::Processes;
use super::value::{Large, Value, listed};
use super::warnings::{Lookout, Warning};
use crate::history::{History, OperationId, ProcessId};
use std::io::Read;

/// What a file holds.
pub(super) struct Contents<N: Notation> {
    pub history: History<N::Input, N::Output>,
    pub processes: Processes,
    pub objects: Objects,
    pub clock: Clock,
}

struct OpenCall {
    id: OperationId,
    verb: &'static Verb,
    /// `null` if keys are not used, or a read has yet to name its own.
    key: Value,
    argument: Value,
    /// Its values are `[key value]` pairs.
    is_paired: bool,
}

struct Pairing<N: Notation> {
    contents: Contents<N>,
    is_independent: bool,
    /// By process.
    open: Vec<Option<OpenCall>>,
    lookout: Lookout,
}

pub(super) fn read<N: Notation>(
    input: &mut dyn Read,
    is_independent: bool,
) -> Result<(Contents<N>, Vec<Warning>), ReadError> {
    let contents = Contents {
        history: History::new(),
        processes: Processes::default(),
        objects: Objects::default(),
        clock: Clock::default(),
    };
    let mut pairing =
        Pairing::<N> { contents, is_independent, open: Vec::new(), lookout: Lookout::default() };
    formats::read(input, &mut |event, line| {
        let time = pairing.contents.clock.tick(line);
        pairing.add(event, time).map_err(|message| pairing.contents.clock.locate(message))
    })?;
    let warnings = pairing.lookout.warnings(&pairing.contents.clock);
    Ok((pairing.contents, warnings))
}

impl<N: Notation> Pairing<N> {
    fn add(&mut self, event: &Event<'_>, time: u64) -> Result<(), String> {
        let process = event.process.get()?;
        let (kind, verb) = (event.kind.name(), N::verb(event.f.name()));
        match (process, process.large()) {
            (Value::Integer(_), _) | (_, Some(Large::Number(_))) => {}
            (_, Some(Large::Atom(name))) if name == ":nemesis" => return Ok(()),
            (_, Some(Large::String(name) | Large::Atom(name))) => {
                // In JSON a client may go by that name too.
                let is_calling = || {
                    self.contents
                        .processes
                        .find(process)
                        .is_some_and(|id| self.open[id.0].is_some())
                };
                let is_client = || verb.is_some() && (kind == b"invoke" || is_calling());
                if name.trim_start_matches(':') == "nemesis" && !is_client() {
                    return Ok(());
                }
            }
            (Value::Null, _) => return Err("the field `process` is missing".into()),
            _ => return Err(format!("`process` must be a number or a string, not {process}")),
        }
        if !matches!(kind, b"invoke" | b"ok" | b"fail" | b"info") {
            return Err(event.kind.complaint("type", "invoke, ok, fail, info"));
        }
        let verb = verb.ok_or_else(|| {
            event.f.complaint("f", &listed(N::VERBS.iter().map(|verb| verb.name)))
                + " for this model"
        })?;
        let key = if N::HAS_KEYS || self.is_independent { event.key.get()? } else { &Value::Null };
        let id = self.contents.processes.find(process).unwrap_or_else(|| self.add_process(process));

        let Some(call) = self.open[id.0].take() else {
            if kind != b"invoke" {
                return Err(format!("process {process} has no open call to end"));
            }
            return self
                .begin(id, verb, key, event, time)
                .map_err(|message| message + &self.hint(event));
        };
        let since = || self.contents.clock.show(self.contents.history[call.id].called());
        if kind == b"invoke" {
            return Err(format!("process {process} still has the call from {} open", since()));
        }
        if verb.name != call.verb.name {
            let (ended, called) = (verb.name, call.verb.name);
            return Err(format!(
                "process {process} ends `{ended}`, but its call at {} is `{called}`",
                since()
            ));
        }
        self.check_key(&call, key)?;
        match kind {
            b"ok" => self.succeed(&call, key, event, time)?,
            b"fail" => self.contents.history.end(call.id, None, time),
            // After `info` the call stays pending, but its process is free to call again.
            _ => {}
        }
        Ok(())
    }

    fn add_process(&mut self, name: &Value) -> ProcessId {
        self.open.push(None);
        self.contents.processes.add(name)
    }

    fn begin(
        &mut self,
        process: ProcessId,
        verb: &'static Verb,
        key: &Value,
        event: &Event<'_>,
        time: u64,
    ) -> Result<(), String> {
        let (mut key, mut argument) = (key, event.value.get()?);
        let is_paired = self.is_independent && key.is_null();
        if is_paired {
            match argument.as_pair() {
                Some(pair) => [key, argument] = pair.each_ref(),
                // A read may name its key only when it returns.
                None if verb.is_read && !N::HAS_KEYS => {}
                None => {
                    return Err(format!(
                        "with --independent a call needs a `key` or a [key value] pair, not {argument}"
                    ));
                }
            }
        }
        if N::HAS_KEYS && key.is_null() {
            return Err(format!("`{}` needs a `key`", verb.name));
        }
        let id =
            self.contents.history.add_pending(process, N::input(verb.name, key, argument)?, time);
        if self.is_independent && !N::HAS_KEYS {
            self.contents.objects.assign(id, key);
        }
        self.open[process.0] =
            Some(OpenCall { id, verb, key: key.clone(), argument: argument.clone(), is_paired });
        self.lookout.see_call(event, verb, !N::HAS_KEYS && !self.is_independent, time);
        Ok(())
    }

    fn succeed<'e>(
        &mut self,
        call: &OpenCall,
        mut key: &'e Value,
        event: &'e Event<'_>,
        time: u64,
    ) -> Result<(), String> {
        let mut result = event.value.get()?;
        if call.is_paired
            && key.is_null()
            && let Some(pair) = result.as_pair()
        {
            [key, result] = pair.each_ref();
            self.check_key(call, key)?;
        }
        if call.is_paired && call.key.is_null() {
            if key.is_null() {
                return Err(format!(
                    "with --independent a read needs a `key` or a [key value] pair, not {result}"
                ));
            }
            self.contents.objects.assign(call.id, key);
        }
        let history = &mut self.contents.history;
        let output = N::output(history[call.id].input(), &call.argument, result)?;
        history.end(call.id, Some(output), time);
        self.lookout.see_success(event, call.verb, time);
        Ok(())
    }

    /// The end of a call may repeat its key.
    #[inline]
    fn check_key(&self, call: &OpenCall, key: &Value) -> Result<(), String> {
        if key.is_null() || call.key.is_null() || *key == call.key {
            return Ok(());
        }
        let since = self.contents.clock.show(self.contents.history[call.id].called());
        Err(format!("the key is {key}, but the call at {since} has the key {}", call.key))
    }

    /// What may have been meant by a call that was refused.
    fn hint(&self, event: &Event<'_>) -> String {
        match (&event.key, &event.value, event.strays.first()) {
            (Field::Missing, Field::Present(value), _)
                if value.as_pair().is_some() && !self.is_independent =>
            {
                "; for [key value] pairs pass --independent".into()
            }
            (_, Field::Missing, Some(stray)) => {
                format!("; the field `{}` is not read", String::from_utf8_lossy(stray))
            }
            _ => String::new(),
        }
    }
}
