//! The table, printed row by row as the results come in.

use seniorobj_bench_support::subjects::catalog::Subject;

use crate::experiment::{FREEZES, Findings, Tally};

pub fn print_header() {
    println!(
        "One thread writes without pause and is frozen at a random instruction, {FREEZES} times."
    );
    println!("How often can a second thread not finish its own calls?\n");
    print_cells(["", "blocked", "", "in the allocator*", "items"]);
}

pub fn print_row(subject: Subject, findings: &Findings) {
    let owner = if subject.ours { "seniorobj " } else { "" };
    let fraction = |tally: &Tally| match tally.freezes {
        0 => "-".to_owned(),
        freezes => format!("{} of {freezes}", tally.blocked),
    };
    let percent = 100.0 * f64::from(findings.in_collection.blocked) / f64::from(FREEZES);
    print_cells([
        &format!("{owner}{}", subject.name),
        &fraction(&findings.in_collection),
        &format!("{percent:.0}%"),
        &fraction(&findings.in_allocator),
        if findings.items_intact { "intact" } else { "WRONG" },
    ]);
}

fn print_cells([name, blocked, percent, in_allocator, items]: [&str; 5]) {
    println!("{name:<32} {blocked:>12} {percent:>4}  {in_allocator:>18}  {items}");
}

pub fn print_verdict(failures: &[String]) {
    println!(
        "\n* Further freezes that landed in the system allocator, which has locks of its own.\n"
    );
    if failures.is_empty() {
        println!("No seniorobj collection blocked, and no item was lost or doubled.");
    }
    for failure in failures {
        println!("FAILED: {failure}.");
    }
}
