//! What the benchmarks and the stall example share: the collections under test behind common
//! traits, the timed loops, a way to freeze a thread, and the tables and charts of the docs.

pub mod allocator;
pub mod report;
#[cfg(unix)]
pub mod signals;
pub mod subjects;
pub mod throughput;
