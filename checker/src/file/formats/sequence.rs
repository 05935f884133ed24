//! Streams the events of a JSON array or of EDN, however they are spread over lines.

use super::scan::{BYTE_ORDER_MARK, Flaw, Syntax, excerpt};
use crate::file::error::{Cause, ReadError};
use crate::file::event::{Sink, Word};
use crate::file::source::{MAX_BYTES, Source, too_long};

pub(super) fn read<S: Syntax>(
    source: &mut Source<'_>,
    sink: &mut Sink<'_>,
) -> Result<(), ReadError> {
    let mut reader = Reader { source, sink, is_first: true };
    loop {
        match reader.next_byte::<S>()? {
            None => return Ok(()),
            Some(b'[') if reader.is_first => break reader.enclosed::<S>(b']')?,
            Some(b'(') if reader.is_first => break reader.enclosed::<S>(b')')?,
            Some(_) => reader.item::<S>()?,
        }
    }
    match reader.next_byte::<S>()? {
        None => Ok(()),
        Some(_) => Err(reader.unexpected("nothing after the list of events")),
    }
}

struct Reader<'r, 'a, 's> {
    source: &'r mut Source<'a>,
    sink: &'r mut Sink<'s>,
    /// No event has been read yet.
    is_first: bool,
}

impl Reader<'_, '_, '_> {
    /// Reads from an opening bracket to `closer`.
    fn enclosed<S: Syntax>(&mut self, closer: u8) -> Result<(), ReadError> {
        let opened = self.source.line();
        self.source.advance(1);
        let mut needs_comma = false;
        loop {
            match self.next_byte::<S>()? {
                Some(byte) if byte == closer => break,
                Some(b',') if needs_comma => {
                    self.source.advance(1);
                    needs_comma = false;
                }
                Some(_) if needs_comma => {
                    return Err(self.unexpected("a comma or the end of the array"));
                }
                Some(_) => {
                    self.item::<S>()?;
                    needs_comma = S::IS_JSON;
                }
                None => {
                    let cause = format!("the file ends before the list from line {opened} does");
                    return Err(self.source.error_at(0, cause));
                }
            }
        }
        self.source.advance(1);
        Ok(())
    }

    fn item<S: Syntax>(&mut self) -> Result<(), ReadError> {
        let length = loop {
            let source = &*self.source;
            match S::item(source.window()) {
                Ok((_, length)) if length > MAX_BYTES => {
                    return Err(source.error_at(0, too_long("event")));
                }
                Ok((Some(event), length)) => {
                    let is_blank =
                        matches!((&event.kind, &event.f), (Word::Missing, Word::Missing));
                    if std::mem::take(&mut self.is_first) && is_blank {
                        return Err(source.error_at(0, Cause::NoHistory(S::NO_EVENT)));
                    }
                    (self.sink)(&event, source.line())
                        .map_err(|cause| source.error_at(0, cause))?;
                    break length;
                }
                Ok((None, length)) => break length,
                Err(Flaw::At(offset, cause)) => return Err(source.error_at(offset, cause)),
                Err(Flaw::CutShort) if source.window().len() > MAX_BYTES => {
                    return Err(source.error_at(0, too_long("event")));
                }
                Err(Flaw::CutShort) => {}
            }
            if !self.source.widen() {
                self.source.check_end()?;
                let cause = "the file ends inside the event that begins here; a bracket or a quote is not closed";
                return Err(self.source.error_at(0, cause));
            }
        };
        self.source.advance(length);
        Ok(())
    }

    /// Passes space and comments, and looks at what follows.
    fn next_byte<S: Syntax>(&mut self) -> Result<Option<u8>, ReadError> {
        loop {
            if self.source.window().len() < BYTE_ORDER_MARK.len() {
                self.source.widen();
            }
            let text = self.source.window();
            let is_space =
                |&&byte: &&u8| byte.is_ascii_whitespace() || (byte == b',' && !S::IS_JSON);
            match (text.iter().take_while(is_space).count(), text.first()) {
                (_, None) => return self.source.check_end().map(|()| None),
                (0, Some(b';')) if !S::IS_JSON => _ = self.source.next_line()?,
                (0, _) if text.starts_with(BYTE_ORDER_MARK) => {
                    self.source.advance(BYTE_ORDER_MARK.len())
                }
                (0, Some(&byte)) => return Ok(Some(byte)),
                (space, _) => self.source.advance(space),
            }
        }
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        self.source
            .error_at(0, format!("expected {expected}, found {}", excerpt(self.source.window())))
    }
}
