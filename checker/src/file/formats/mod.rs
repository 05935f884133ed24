//! Finds a file's format and turns its text into events.

mod detect;
mod edn;
mod edn_atom;
mod json;
mod json_lines;
mod plain_json;
mod scan;
mod sequence;
mod table;

use super::error::{Cause, ReadError};
use super::event::Sink;
use super::source::Source;
use detect::Format;
use std::io::Read;

pub(super) fn read(input: &mut dyn Read, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    let source = &mut Source::new(input)?;
    let (format, opening) = detect::format(source);
    let outcome = match format {
        Format::JsonLines => json_lines::read(source, sink),
        Format::JsonArray => sequence::read::<json::Json>(source, sink),
        Format::Edn => sequence::read::<edn::Edn>(source, sink),
        Format::Table => table::read(source, sink),
    };
    outcome.map_err(|error| match error.cause {
        // The guess was wrong, so say why it is not the native format either.
        Cause::NoHistory(reason) => {
            let as_json = json_lines::parse(&opening.text).err().unwrap_or_default();
            ReadError::new(opening.line, format!("{as_json}; and {reason}"))
        }
        _ => error,
    })
}
