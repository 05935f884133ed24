//! What the parsers of bracketed text share.

use crate::file::event::{Event, MAX_NESTING};
use crate::file::value::quoted;

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) enum Flaw {
    /// The text ends too soon. More of it may help.
    CutShort,
    /// An offset in the text, and what is wrong there.
    At(usize, String),
}

impl Flaw {
    pub fn too_deep(offset: usize) -> Self {
        Self::At(offset, format!("arrays and objects nest deeper than the limit of {MAX_NESTING}"))
    }
}

/// A notation in which events follow each other, perhaps inside one pair of brackets.
pub(super) trait Syntax {
    /// Whether it has commas between events. Otherwise it has EDN's comments, and commas are space.
    const IS_JSON: bool;
    /// What to say if the first item is no event.
    const NO_EVENT: &str;

    /// The item at the start of `text`, and its length. `None` stands for one to pass over.
    fn item(text: &[u8]) -> Result<(Option<Event<'_>>, usize), Flaw>;
}

pub(super) fn utf8(text: &[u8]) -> Result<&str, Flaw> {
    str::from_utf8(text).map_err(|error| {
        Flaw::At(error.valid_up_to(), "the text is not valid UTF-8; save the file as UTF-8".into())
    })
}

/// The start of `text`, for a message.
pub(super) fn excerpt(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(&text[..text.len().min(80)]);
    let start = text.chars().take_while(|c| !['\n', '\r'].contains(c)).take(20);
    quoted(&start.collect::<String>())
}
