//! `HashMap`, with good and bad hashers.

#![no_main]

use seniorobj_harness::subjects::Map;

libfuzzer_sys::fuzz_target!(|input: &[u8]| seniorobj_fuzz::run::<Map>(input));
