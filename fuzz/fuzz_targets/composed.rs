//! A heap, a map, a queue and a stack under one lock.

#![no_main]

use seniorobj_harness::subjects::Composed;

libfuzzer_sys::fuzz_target!(|input: &[u8]| seniorobj_fuzz::run::<Composed>(input));
