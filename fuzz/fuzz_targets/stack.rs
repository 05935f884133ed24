//! `Stack`, with items of every layout.

#![no_main]

use seniorobj_harness::subjects::linear::Kind;

libfuzzer_sys::fuzz_target!(|input: &[u8]| seniorobj_fuzz::run_linear(Kind::Stack, input));
