//! Reads and checks stored histories, as the command does.
//!
//! A file is JSON Lines, one JSON array, Jepsen's EDN, or Jepsen's text table or log. Its content
//! shows which. It lists events in real-time order, and those of the nemesis are skipped:
//!
//! | Field | Meaning |
//! |---|---|
//! | `process` | who calls, as a number or a string; one open call at a time |
//! | `type` | `invoke`, then `ok` (it took effect), `fail` (it did not) or `info` (unknown) |
//! | `f` | the operation; see [`ModelName`] |
//! | `key` | for `kv` and `map`, or [any model](ReadOptions::independent) |
//! | `value` | on `invoke` the argument, on `ok` the result; `null` for none |
//!
//! The text is UTF-8 or UTF-16. An event may hold 16 MiB and nest 64 levels deep.
//!
//! ```
//! use seniorobj_check::Checker;
//! use seniorobj_check::file::{HistoryFile, ModelName};
//!
//! let text = r#"
//! {"process": 0, "type": "invoke", "f": "pop"}
//! {"process": 0, "type": "ok", "f": "pop", "value": 7}
//! "#;
//! let history = HistoryFile::read(ModelName::Queue, text.as_bytes())?;
//! assert!(!history.is_empty());
//! let verdict = history.check(&Checker::new());
//! assert!(history.describe(&verdict).ends_with("lines 2-3  process 0  pop -> 7"));
//! let why = history.explain(&verdict).to_string();
//! assert_eq!(why, "the pop on line 3 returned 7, but only null was possible");
//!
//! let mut page = Vec::new();
//! history.write_html(&verdict, &mut page)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod decoder;
mod error;
mod event;
mod formats;
mod history_file;
mod model_name;
mod notation;
mod number;
mod objects;
mod pairing;
mod processes;
mod source;
mod typed;
mod value;
mod warnings;

pub use error::ReadError;
pub use history_file::{HistoryFile, ReadOptions};
pub use model_name::{ModelName, UnknownModel};
pub use warnings::Warning;
