//! Real threads on real cores, at the default patience and at zero. The sanitizers run these too.

mod lifetimes;
mod linear;
mod map;
mod objects;
#[path = "../support/mod.rs"]
mod support;

const THREADS: usize = 4;
const ROUNDS: usize = if cfg!(debug_assertions) { 6_000 } else { 60_000 };
