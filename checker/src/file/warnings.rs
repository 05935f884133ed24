//! Notices signs that a verdict is not about what its reader thinks.

use super::clock::Clock;
use super::event::{Event, Field};
use super::notation::Verb;
use super::value::Value;
use crate::report::labels::printable;
use std::fmt;

/// A file with more kinds of unknown field is not searched for more.
const MOST_STRAYS: usize = 32;

/// A reason to doubt that a file was read as it was meant. It displays as one line with the cause
/// and the remedy, which is safe to print on a terminal.
///
/// ```
/// use seniorobj_check::file::{HistoryFile, ModelName};
///
/// let text = "0 :invoke :write 1\n0 :fail :write 1";
/// let history = HistoryFile::read(ModelName::Register, text.as_bytes())?;
/// assert!(history.warnings()[0].to_string().starts_with("no call succeeded"));
/// # Ok::<(), seniorobj_check::file::ReadError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning(String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A field that nothing reads.
struct Stray {
    name: Vec<u8>,
    /// When it first stood in an event that lacked a `value` it had use for.
    instead_of_value: Option<u64>,
    /// It has stood beside a `value`, so it is something else.
    is_beside_value: bool,
}

#[derive(Default)]
pub(super) struct Lookout {
    has_calls: bool,
    has_successes: bool,
    first_ignored_key: Option<Value>,
    /// When a call first had another.
    second_ignored_key: Option<u64>,
    /// When a call first had a pair that cannot be its own argument.
    first_odd_pair: Option<u64>,
    has_other_arguments: bool,
    strays: Vec<Stray>,
}

impl Lookout {
    #[inline]
    pub fn see_call(&mut self, event: &Event<'_>, verb: &Verb, ignores_keys: bool, time: u64) {
        self.has_calls = true;
        self.see_fields(event, verb.has_argument, time);
        if !ignores_keys {
            return;
        }
        if let Field::Present(key) = &event.key
            && !key.is_null()
            && *self.first_ignored_key.get_or_insert_with(|| key.clone()) != *key
        {
            self.second_ignored_key.get_or_insert(time);
        }
        if let Field::Present(argument) = &event.value {
            match argument.as_pair() {
                Some([key, value]) => {
                    let is_keyed_cas = verb.name == "cas"
                        && key.as_pair().is_none()
                        && !key.is_null()
                        && value.as_pair().is_some();
                    if !verb.has_argument || is_keyed_cas {
                        self.first_odd_pair.get_or_insert(time);
                    }
                }
                None => self.has_other_arguments |= verb.has_argument,
            }
        }
    }

    #[inline]
    pub fn see_success(&mut self, event: &Event<'_>, verb: &Verb, time: u64) {
        self.has_successes = true;
        self.see_fields(event, verb.has_result, time);
    }

    #[inline]
    fn see_fields(&mut self, event: &Event<'_>, uses_value: bool, time: u64) {
        for name in &event.strays {
            let at = self
                .strays
                .iter()
                .position(|stray| stray.name == **name)
                .unwrap_or(self.strays.len());
            if at == self.strays.len() && at < MOST_STRAYS {
                self.strays.push(Stray {
                    name: name.to_vec(),
                    instead_of_value: None,
                    is_beside_value: false,
                });
            }
            match (self.strays.get_mut(at), &event.value) {
                (Some(stray), Field::Missing) if uses_value => {
                    _ = stray.instead_of_value.get_or_insert(time)
                }
                (Some(stray), Field::Present(_) | Field::Bad(_)) => stray.is_beside_value = true,
                _ => {}
            }
        }
    }

    pub fn warnings(self, clock: &Clock) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some(time) = self.second_ignored_key {
            warnings.push(format!(
                "the calls have more than one `key` (see {}), but this model ignores keys and takes \
                 them all as one object; pass --independent to check each key apart",
                clock.show(time)
            ));
        }
        if let Some(time) = self.first_odd_pair.filter(|_| !self.has_other_arguments) {
            warnings.push(format!(
                "the values look like Jepsen's [key value] pairs (see {}), but each pair was taken as \
                 one value; pass --independent to check each key apart",
                clock.show(time)
            ));
        }
        let suspects: Vec<_> = self
            .strays
            .iter()
            .filter(|stray| !stray.is_beside_value && stray.instead_of_value.is_some())
            .collect();
        if let Some(time) = suspects.iter().filter_map(|stray| stray.instead_of_value).min() {
            let names: Vec<_> = suspects
                .iter()
                .map(|stray| format!("`{}`", String::from_utf8_lossy(&stray.name)))
                .collect();
            warnings.push(format!(
                "{} has no `value`, so null was assumed; if {} holds it, rename that field to `value`",
                clock.show(time),
                names.join(" or "),
            ));
        }
        if !self.has_calls {
            warnings.push("the history has no events, so nothing was checked".into());
        } else if !self.has_successes {
            warnings.push(
                "no call succeeded, so any object would pass; make sure that the test reaches the \
                 object, and that it records a call that works as `ok`"
                    .into(),
            );
        }
        warnings.iter().map(|warning| Warning(printable(warning))).collect()
    }
}
