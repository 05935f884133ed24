//! `PriorityQueue`.

#![no_main]

use seniorobj_harness::subjects::Priority;

libfuzzer_sys::fuzz_target!(|input: &[u8]| seniorobj_fuzz::run::<Priority>(input));
