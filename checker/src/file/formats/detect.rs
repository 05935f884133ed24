//! Tells the formats apart by their first few characters.

use crate::file::source::{MAX_BYTES, Source, is_blank};

/// Enough of a first line for a message about it.
const OPENING_CHARACTERS: usize = 80;

pub(super) enum Format {
    JsonLines,
    JsonArray,
    Edn,
    Table,
}

/// The start of the first line that is not blank.
pub(super) struct Opening {
    pub line: u64,
    pub text: String,
}

/// Passes nothing of `source`.
pub(super) fn format(source: &mut Source<'_>) -> (Format, Opening) {
    loop {
        let is_all = source.window().len() > MAX_BYTES || !source.widen();
        let head = String::from_utf8_lossy(source.window());
        // The window may end inside a character.
        let head = if is_all { &head } else { head.trim_end_matches(char::REPLACEMENT_CHARACTER) };
        let rest = head.trim_start_matches(is_blank);
        let fallback = if rest.starts_with([';', '(']) { Format::Edn } else { Format::JsonLines };
        if let Some(format) = guess(rest).or(is_all.then_some(fallback)) {
            let text =
                rest.chars().take_while(|c| !['\n', '\r'].contains(c)).take(OPENING_CHARACTERS);
            let line = source.line_at(head.len() - rest.len());
            return (format, Opening { line, text: text.collect() });
        }
    }
}

/// `None` if it takes more text to tell.
fn guess(text: &str) -> Option<Format> {
    let (first, rest) = next_mark(text)?;
    Some(match first {
        '{' if is_json_object(rest)? => Format::JsonLines,
        '{' => Format::Edn,
        '[' | '(' => match next_mark(rest)? {
            ('{', rest) if first == '[' && is_json_object(rest)? => Format::JsonArray,
            ('{' | '#' | '[' | ']' | '(' | ')', _) => Format::Edn,
            // Such as a log's timestamp.
            _ => Format::Table,
        },
        '#' if is_tag(rest)? => Format::Edn,
        _ => Format::Table,
    })
}

/// `text` follows a brace. EDN's fields are named by keywords.
fn is_json_object(text: &str) -> Option<bool> {
    Some(![':', '#'].contains(&next_mark(text)?.0))
}

/// `text` follows a `#`, which might also begin a comment in a log.
fn is_tag(text: &str) -> Option<bool> {
    let name = text.find(|c| is_blank(c) || "{[(".contains(c))?;
    Some(name > 0 && "{[(".contains(next_mark(&text[name..])?.0))
}

/// The next character that is no space, comma or EDN comment, and the text after it.
fn next_mark(mut text: &str) -> Option<(char, &str)> {
    loop {
        let mut rest = text.trim_start_matches(|c| is_blank(c) || c == ',').chars();
        match rest.next()? {
            ';' => text = rest.as_str().split_once(['\n', '\r'])?.1,
            mark => return Some((mark, rest.as_str())),
        }
    }
}
