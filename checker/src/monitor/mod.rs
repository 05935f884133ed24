//! Log-linear checks of queue, stack and priority-queue histories with distinct values.
//!
//! They follow Lee and Mathur's decrease-and-conquer scheme: find a value whose calls can be
//! placed whatever the others do, remove it, and repeat. The history is linearizable exactly when
//! no value is left.
//!
//! Removing every call on one value keeps a linearizable history linearizable, unless a `len`
//! counted it. So a history with duplicates or lengths is first monitored without them, and goes
//! to the general search only if that finds nothing.

mod blame;
mod conflict;
mod cover;
mod decide;
mod guided;
mod lives;
mod min_tree;
mod pending;
mod queue;
mod role;
mod stack;

pub(crate) use blame::narrow;
pub(crate) use decide::decide;
pub(crate) use role::CollectionCall;
