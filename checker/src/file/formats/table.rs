//! Jepsen's text tables: `process type f value`, bare or inside a log.

use super::scan::{BYTE_ORDER_MARK, Flaw};
use super::{edn, edn_atom};
use crate::file::error::{Cause, ReadError};
use crate::file::event::{Event, Field, Sink, Word};
use crate::file::source::{MAX_BYTES, Source, trimmed};
use std::borrow::Cow;

const ESCAPE: u8 = 0x1b;
const KINDS: [&[u8]; 4] = [b"invoke", b"ok", b"fail", b"info"];
/// The logger through which Jepsen prints events.
const LOGGER: &[u8] = b"jepsen.util";

pub(super) fn read(source: &mut Source<'_>, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    // A file that is no history is refused without reading all of it.
    let mut patience = Some(MAX_BYTES);
    let mut value = Vec::new();
    while let Some((line, text)) = source.next_line()? {
        let text = &*without_colours(text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text));
        if let Some(row) = find_row(text) {
            patience = None;
            let added = event(row, &mut value).and_then(|event| sink(&event, line));
            added.map_err(|message| ReadError::new(line, message))?;
        } else if let Some(left) = &mut patience {
            let Some(less) = left.checked_sub(text.len() + 1) else { break };
            *left = less;
        }
    }
    let reason = "the file is no JSON array, EDN or Jepsen table either";
    patience.map_or(Ok(()), |_| Err(source.error_at(0, Cause::NoHistory(reason))))
}

/// A log copied from a terminal has escape sequences, which would hide a row or change its value.
fn without_colours(line: &[u8]) -> Cow<'_, [u8]> {
    if !line.contains(&ESCAPE) {
        return line.into();
    }
    let mut parts = line.split(|&byte| byte == ESCAPE);
    let first = parts.next().unwrap_or_default();
    let after_sequence = |part| {
        let end = <[u8]>::strip_prefix(part, b"[")
            .and_then(|codes| codes.iter().position(u8::is_ascii_alphabetic));
        end.map_or(part, |end| &part[end + 2..])
    };
    first.iter().chain(parts.flat_map(after_sequence)).copied().collect()
}

/// The first word of `text`, and what follows it.
fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii_start();
    text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()))
}

fn without_colon(word: &[u8]) -> &[u8] {
    word.strip_prefix(b":").unwrap_or(word)
}

/// The line from its process on, unless it is some other line of a log.
fn find_row(line: &[u8]) -> Option<&[u8]> {
    // Whether a row is expected here: at the start of the line, or after the logger's name.
    let (mut rest, mut is_expected) = (line, true);
    loop {
        let (word, after) = split_word(rest);
        if word.is_empty() {
            return None;
        }
        let is_number =
            word.strip_prefix(b"-").unwrap_or(word).iter().all(u8::is_ascii_digit) && word != b"-";
        if is_number || is_expected || word == b":nemesis" {
            let (kind, after_kind) = split_word(after);
            let (is_keyword, is_known) =
                (kind.starts_with(b":"), KINDS.contains(&without_colon(kind)));
            let names_f = split_word(after_kind).0.starts_with(b":");
            // A damaged row where one is expected is an error, not something to pass over.
            let is_row = match (is_expected, is_number) {
                (true, true) => is_keyword || is_known,
                (true, false) => {
                    is_keyword && is_known && !word.starts_with(b"{") && word != b":type"
                }
                (false, _) => is_keyword && is_known && names_f,
            };
            if is_row {
                return Some(rest);
            }
        }
        is_expected = (is_expected && word == b"-") || word.starts_with(LOGGER);
        rest = after;
    }
}

/// Whatever follows the value is an error's text, and is not read.
fn event<'a>(row: &'a [u8], value: &mut Vec<u8>) -> Result<Event<'a>, String> {
    let (process, rest) = split_word(row);
    let (kind, rest) = split_word(rest);
    let (f, rest) = split_word(rest);
    let word = |text: &'a [u8]| {
        if text.is_empty() { Word::Missing } else { Word::Name(without_colon(text).into()) }
    };
    value.clear();
    value.extend(rest.trim_ascii().iter().chain(b"\n"));
    let value = match (edn::field(value), trimmed(rest)) {
        (_, Ok("")) => Field::Missing,
        (_, Err(cause)) => Field::Bad(cause.into()),
        (Ok(field), _) => field,
        (Err(Flaw::At(_, cause)), _) => Field::Bad(cause.into()),
        (Err(Flaw::CutShort), _) => Field::Bad("the line ends before its value does".into()),
    };
    let process = edn_atom::token(trimmed(process)?).into();
    Ok(Event { process, kind: word(kind), f: word(f), value, ..Event::default() })
}
