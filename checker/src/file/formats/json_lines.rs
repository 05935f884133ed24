//! The native format: one JSON object a line.

use super::json::{extent, without_position};
use super::plain_json;
use super::scan::{Flaw, excerpt};
use crate::file::error::ReadError;
use crate::file::event::{Event, Sink};
use crate::file::source::{MAX_BYTES, Source, trimmed};

pub(super) fn read(source: &mut Source<'_>, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    loop {
        while let Some(length) = read_plain_line(source, sink)? {
            source.advance_line(length);
        }
        let Some((line, text)) = source.next_line()? else { return Ok(()) };
        let added = trimmed(text).and_then(|text| match text {
            "" => Ok(()),
            _ => sink(&parse(text)?, line),
        });
        added.map_err(|message| ReadError::new(line, message))?;
        source.finish_line_end();
    }
}

/// The length of the next line, if it is an event of the plainest kind.
fn read_plain_line(source: &Source<'_>, sink: &mut Sink<'_>) -> Result<Option<usize>, ReadError> {
    let (text, mut event) = (source.window(), Event::default());
    let Some(length) = plain_json::read(text, &mut event).filter(|&length| length <= MAX_BYTES)
    else {
        return Ok(None);
    };
    let line_end = match text[length..] {
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        _ => return Ok(None),
    };
    sink(&event, source.line()).map_err(|message| source.error_at(0, message))?;
    Ok(Some(length + line_end))
}

pub(super) fn parse(text: &str) -> Result<Event<'_>, String> {
    if !text.starts_with('{') {
        return Err(format!(
            "expected one JSON object on each line, found {}",
            excerpt(text.as_bytes())
        ));
    }
    if let Err(Flaw::At(_, too_deep)) = extent(text.as_bytes()) {
        return Err(too_deep);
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
