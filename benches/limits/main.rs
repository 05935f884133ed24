//! Worst cases and memory: `cargo bench --bench limits -- [FILTER] [--quick]`.
//!
//! Apart from `compare`, because counting allocations would slow the contenders that allocate.

mod garbage;
mod growth;
mod memory;
#[cfg(target_os = "linux")]
mod realtime;

use std::process::ExitCode;

use seniorobj_bench_support::allocator::Watched;
use seniorobj_bench_support::report;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

fn main() -> ExitCode {
    report::main(
        "limits",
        &[
            #[cfg(target_os = "linux")]
            ("realtime", realtime::measure),
            ("memory", memory::measure),
            ("garbage", garbage::measure),
            ("growth", growth::measure),
        ],
    )
}
