//! Our collections against their peers: `cargo bench --bench compare -- [FILTER] [--quick]`.
//!
//! `docs/benchmarks.md` explains the method, and `--write` puts the results there.

mod latency;
mod maps;
mod scenarios;
mod targets;

use std::process::ExitCode;

use seniorobj_bench_support::report;

fn main() -> ExitCode {
    report::main(
        "compare",
        &[
            ("targets", targets::measure),
            ("maps", maps::measure),
            ("peers", scenarios::peers),
            ("split", scenarios::split),
            ("strings", scenarios::strings),
            ("batches", scenarios::batches),
            ("work", scenarios::work),
            ("large", scenarios::large),
            ("latency", latency::percentiles),
            ("patience", latency::patience),
        ],
    )
}
