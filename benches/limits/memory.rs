//! Bytes when empty, and per `u64` item or entry at the worst moment of growth.

use seniorobj_bench_support::allocator::live_bytes;
use seniorobj_bench_support::report::{Section, Table, bytes, figure};
use seniorobj_bench_support::subjects::catalog::{ARRAY_QUEUE, BOUNDED_QUEUE, Subject};
use seniorobj_bench_support::subjects::churn::Churner;

use crate::growth;

/// Each column is the worst of all sizes from one of these to the next. A bounded queue is
/// measured full, at the smallest capacity of the range.
const SIZES: [usize; 5] = [100, 1_000, 10_000, 100_000, 1_000_000];

pub fn measure(section: &mut Section) {
    let ranges = || SIZES.windows(2).map(|pair| pair[0]..=pair[1]);
    let headers = ranges().map(|sizes| format!("{} to {}", sizes.start(), sizes.end()));
    let mut table = Table::new(&["Collection"], ["Empty".to_owned()].into_iter().chain(headers));
    let growing = growth::SUBJECTS.map(|subject| (subject, false));
    let bounded = [BOUNDED_QUEUE, ARRAY_QUEUE].map(|subject| (subject, true));
    let mut subjects = [&growing[..], &bounded].concat();
    subjects.sort_by_key(|(subject, _)| !subject.ours);
    for (subject, is_bounded) in subjects {
        if !section.begin(subject.name) {
            continue;
        }
        // What a thread allocates once for all collections is not this one's.
        Churner::new(subject).drain();
        let largest = if is_bounded { 0 } else { SIZES[SIZES.len() - 1] };
        let grown = footprints(subject, 1, largest);
        let per_item = |footprints: &[isize], size: usize| footprints[size] as f64 / size as f64;
        let worst = ranges().map(|sizes| {
            let smallest = *sizes.start();
            figure(if is_bounded {
                per_item(&footprints(subject, smallest, smallest), smallest)
            } else {
                sizes.map(|size| per_item(&grown, size)).fold(0.0, f64::max)
            })
        });
        table.row(&[subject.name], [bytes(grown[0])].into_iter().chain(worst));
    }
    section.add(table);
}

/// The bytes of a collection, itself included, at every size from 0 to `items`.
fn footprints(subject: Subject, capacity: usize, items: usize) -> Vec<isize> {
    let mut footprints = Vec::with_capacity(items + 1);
    let before = live_bytes();
    let store = (subject.new)(capacity);
    footprints.push(live_bytes() - before);
    for item in 0..items as u64 {
        store.put(item, item);
        footprints.push(live_bytes() - before);
    }
    footprints
}
