//! `KeyedQueue`.

#![no_main]

use seniorobj_harness::subjects::Keyed;

libfuzzer_sys::fuzz_target!(|input: &[u8]| seniorobj_fuzz::run::<Keyed>(input));
