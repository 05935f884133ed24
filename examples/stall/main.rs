//! Freezes a busy thread at random instructions, and counts how often that blocks another thread.
//!
//! Run it with `cargo run --release --example stall`. It fails if one of our collections blocks,
//! or if any collection loses or doubles an item.

#[cfg(unix)]
mod experiment;
#[cfg(unix)]
mod prober;
#[cfg(unix)]
mod summary;

use std::process::ExitCode;

use seniorobj_bench_support::allocator::Watched;

/// The allocator has locks of its own, so freezes inside it are counted apart.
#[global_allocator]
static ALLOCATOR: Watched = Watched;

#[cfg(unix)]
fn main() -> ExitCode {
    use seniorobj_bench_support::subjects::catalog::*;

    let peers = [SEG_QUEUE, ARRAY_QUEUE, LOCKED_DEQUE, DASHMAP, SCC];

    summary::print_header();
    let mut failures = Vec::new();
    for subject in OURS.into_iter().chain(peers) {
        let findings = experiment::run(subject);
        summary::print_row(subject, &findings);
        if subject.ours && findings.in_collection.blocked > 0 {
            failures.push(format!("{} blocked another thread", subject.name));
        }
        if !findings.items_intact {
            failures.push(format!("{} lost or doubled an item", subject.name));
        }
    }
    summary::print_verdict(&failures);
    ExitCode::from(u8::from(!failures.is_empty()))
}

#[cfg(not(unix))]
fn main() -> ExitCode {
    println!("This example freezes a thread with a signal, so it needs Unix.");
    ExitCode::SUCCESS
}
