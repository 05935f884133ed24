//! An object made of `TxCell`s, a `TxBox` and a `TxVec`.

#![no_main]

use seniorobj_harness::subjects::User;

libfuzzer_sys::fuzz_target!(|input: &[u8]| seniorobj_fuzz::run::<User>(input));
