//! The shipped queues, which `build.rs` brings here with blocks of two slots.

include!(concat!(env!("OUT_DIR"), "/modules.rs"));

mod ends;
mod readers;
