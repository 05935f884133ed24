//! The slowest calls of the queues and the stack: `cargo bench --bench tail -- [FILTER] [--quick]`.
//!
//! `docs/benchmarks.md` explains the method.

mod cases;
mod field;

use std::process::ExitCode;

use seniorobj_bench_support::report;

fn main() -> ExitCode {
    report::main(
        "tail",
        &[
            ("two-threads", cases::two_threads),
            ("thread-counts", cases::other_thread_counts),
            ("rivals", cases::rivals),
            ("producers", cases::several_producers),
            ("sizes", cases::large_items),
            ("tries", cases::patience),
        ],
    )
}
