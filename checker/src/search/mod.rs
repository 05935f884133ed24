//! The general search: Wing and Gong's backtracking with Lowe's memoisation.

mod machine;
mod open;
mod plain;
mod results;
mod size;
mod walk;

pub(crate) use machine::{Machine, Move, Slot, mark_twins};
pub(crate) use plain::{CallOf, Plain, search};
pub(crate) use size::hash_and_size;
pub(crate) use walk::Search;
