//! The slowest single push or insert while one thread grows a collection from empty.
//!
//! A collection does the same work at the same insertion in every repeat, and an interruption
//! does not. So the least time of each insertion over the repeats is the collection's own cost.

use std::time::Instant;

use seniorobj_bench_support::allocator::tidy_heap;
use seniorobj_bench_support::report::{Section, Table, time};
use seniorobj_bench_support::subjects::catalog::*;

/// Everything that grows.
pub const SUBJECTS: [Subject; 13] = [
    QUEUE,
    STACK,
    PRIORITY_QUEUE,
    KEYED_QUEUE,
    HASH_MAP,
    SEG_QUEUE,
    SKIP_SET,
    LOCKED_DEQUE,
    LOCKED_HEAP,
    LOCKED_MAP,
    PAPAYA,
    DASHMAP,
    SCC,
];
const ITEMS: usize = 2_000_000;

pub fn measure(section: &mut Section) {
    let mut table =
        Table::new(&["Collection"], ["Mean", "Slowest", "At item", "Slowest, unfiltered"]);
    for subject in SUBJECTS {
        if !section.begin(subject.name) {
            continue;
        }
        let mut least = vec![u64::MAX; ITEMS];
        let repeats = 0..section.effort(5, 2);
        let unfiltered = repeats.map(|_| grow(subject, &mut least)).fold(0, u64::max);
        let (slowest, item) = least.iter().copied().zip(1..=ITEMS).max().expect("some items");
        let mean = least.iter().sum::<u64>() as f64 / ITEMS as f64;
        table.row(
            &[subject.name],
            [time(mean), time(slowest as f64), item.to_string(), time(unfiltered as f64)],
        );
    }
    section.add(table);
}

/// Lowers each insertion's `least` nanoseconds, and returns those of this repeat's slowest.
fn grow(subject: Subject, least: &mut [u64]) -> u64 {
    // Every repeat pays for its page faults, and none for tidying up after the last.
    tidy_heap();
    let store = (subject.new)(least.len());
    let mut slowest = 0;
    // Ascending items are a heap's worst case: each one rises to the root.
    for (item, least) in (0..).zip(least) {
        let start = Instant::now();
        store.put(item, item);
        let nanos = start.elapsed().as_nanos() as u64;
        *least = nanos.min(*least);
        slowest = nanos.max(slowest);
    }
    slowest
}
