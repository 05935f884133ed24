//! Real threads on real cores, at the default patience and at zero. The sanitizers run these too.

mod borrows;
mod keyed;
mod lifetimes;
mod linear;
mod map;
mod objects;
#[path = "../support/mod.rs"]
mod support;

const THREADS: usize = 4;

/// `STRESS_ROUNDS`, at build time, shortens a run under a slow tool or lengthens a soak.
const ROUNDS: usize = match option_env!("STRESS_ROUNDS") {
    Some(rounds) => match usize::from_str_radix(rounds, 10) {
        Ok(rounds) => rounds,
        Err(_) => panic!("STRESS_ROUNDS is not a number"),
    },
    None if cfg!(debug_assertions) => 6_000,
    None => 60_000,
};
