//! Counts the steps of one call, the victim, while an adversary sends ever more later calls.
//!
//! Run it with `cargo run --release --features schedule --example later_arrivals`. It prints a
//! table and draws `docs/charts/later-arrivals.svg`, or the file given as its argument. Steps are
//! counted, not timed, so every run gives the same figures.

mod chart;
mod contenders;

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use seniorobj_bench_support::report::Table;

use contenders::{Contender, Steps};

const ARRIVALS: [u64; 5] = [10, 100, 1_000, 10_000, 100_000];
const CHART: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/charts/later-arrivals.svg");

/// One contender's results, for as many of [`ARRIVALS`] as it can be given.
struct Line {
    contender: Contender,
    points: Vec<(u64, Steps)>,
}

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let path = match arguments.as_slice() {
        [] => PathBuf::from(CHART),
        [path] if !path.as_encoded_bytes().starts_with(b"-") => path.into(),
        _ => {
            eprintln!("usage: later_arrivals [FILE.svg]");
            return ExitCode::from(2);
        }
    };

    let lines = Contender::ALL.map(|contender| {
        eprintln!("playing {}", contender.name());
        let measure = |&count: &u64| Some((count, contender.victim_steps(count)?));
        Line { contender, points: ARRIVALS.iter().map_while(measure).collect() }
    });
    println!("\nThe victim's steps, by the number of later arrivals:\n\n{}\n", table(&lines));
    println!("+ marks a victim that is still waiting.");

    match chart::draw(&lines).and_then(|svg| Ok(fs::write(&path, svg)?)) {
        Ok(()) => {
            println!("The chart is in {}.", path.display());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("cannot write {}: {error}", path.display());
            ExitCode::FAILURE
        }
    }
}

fn table(lines: &[Line]) -> Table {
    let mut table = Table::new(&["Lock"], ARRIVALS.map(with_commas));
    for Line { contender, points } in lines {
        let cells = (0..ARRIVALS.len()).map(|column| match points.get(column) {
            Some((_, Steps { taken, returned: true })) => with_commas(*taken),
            Some((_, Steps { taken, returned: false })) => with_commas(*taken) + "+",
            None => String::new(),
        });
        table.row(&[contender.name()], cells);
    }
    table
}

fn with_commas(number: u64) -> String {
    match number {
        ..1_000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1_000), number % 1_000),
    }
}
