//! What a careless user can do from safe code, and what must come of it.
#![forbid(unsafe_code)]

mod bad_input;
mod bags;
mod cells;
mod closures;
mod destructors;
mod item;
mod keyed;
mod nesting;
mod panicking_items;
mod shapes;
mod stray_refs;
mod support;
