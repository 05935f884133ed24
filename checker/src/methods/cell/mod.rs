//! The method for objects that hold one value: a register, one key of a map, and a mutex.
//!
//! Each call needs something of the value and may replace it. That shows which crashed calls
//! nobody noticed, and which calls can stand in for each other.

mod access;
mod method;
mod script;
mod window;

pub(super) use access::{MapEntry, MutexFlag, RegisterCell};
pub(super) use method::OneCell;
