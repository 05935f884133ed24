//! When values are dropped, by whom, and what their destructors may do.
#![forbid(unsafe_code)]

mod destructors;
mod prompt;
#[path = "../careless/support.rs"]
#[expect(dead_code, reason = "this binary uses a part")]
mod rivals;
mod sending;
mod witness;
