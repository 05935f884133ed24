//! Log-linear checks of queue, stack and priority-queue histories with distinct values.
//!
//! They follow Lee and Mathur's decrease-and-conquer scheme: find a value whose calls can be
//! placed whatever the others do, remove it, and repeat. The history is linearizable exactly when
//! no value is left.
//!
//! Removing every call on one value keeps a linearizable history linearizable, unless a `len`
//! counted it. So a history with duplicates or lengths is first monitored without them, and goes
//! to a search only if that finds nothing.

mod conflict;
mod cover;
mod guided;
mod lives;
mod min_tree;
mod pending;
mod queue;
mod role;
mod screen;
mod stack;

pub(crate) use role::{CollectionCall, Role};
pub(crate) use screen::{Screening, screen};
