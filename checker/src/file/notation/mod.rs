//! How each model's calls and states are written in a file.

mod collections;
mod contract;
mod keyed;
mod single;

pub(super) use collections::Collections;
pub(super) use contract::{Notation, Verb};
pub(super) use keyed::{Maps, Stores};
pub(super) use single::{Mutexes, Registers};
