//! Each type against its sequential model, on one thread and both paths.

mod blocks;
mod keyed;
mod linear;
mod map;
mod priority;
mod set;
#[path = "../support/mod.rs"]
mod support;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use seniorobj_collections::Patience;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

fn patience() -> impl Strategy<Value = Patience> {
    proptest::sample::select(&support::PATIENCES)
}
