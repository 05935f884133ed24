//! The queues and the stack against the peers that they replace, and the ratios to stay within.

use seniorobj_bench_support::report::{Chart, Section, Style, Table, figure};
use seniorobj_bench_support::throughput::{
    Alternate, Effort, Family, Plain, Setup, race, throughput_panel,
};

const THREADS: [usize; 3] = [1, 2, 8];
const EFFORT: Effort = Effort { rounds: 9, millis_per_run: 80 };

/// The most that our time may be over the peer's, for each of `THREADS`.
const TARGETS: [(Family, [f64; 3]); 5] = [
    (Family::Queue, [2.0; 3]),
    (Family::BoundedQueue, [3.0, 2.0, 2.0]),
    (Family::Stack, [1.0; 3]),
    (Family::PriorityQueue, [1.0; 3]),
    (Family::KeyedQueue, [2.5; 3]),
];

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}

pub fn measure(section: &mut Section) {
    let mut table = Table::new(
        &["Ours", "Peer"],
        ["Threads", "Ours, ns", "Peer, ns", "Ratio", "Range", "Target", "Result"],
    );
    let mut panels = Vec::new();
    for (family, targets) in TARGETS {
        if !section.begin(family.slug()) {
            continue;
        }
        let contenders = family.contenders::<u64, Alternate, Plain>(Setup::STANDARD);
        let lanes = race(&contenders[..2], &THREADS, section.effort(EFFORT, Effort::QUICK));
        for (column, threads) in THREADS.into_iter().enumerate() {
            let (ours, peer) = (&lanes[0].by_threads[column], &lanes[1].by_threads[column]);
            let (ratio, ratios) = (ours.median_ratio_to(peer), ours.ratios_to(peer));
            let target = targets[column];
            table.row(
                &[family.title(), &lanes[1].name],
                [
                    threads.to_string(),
                    figure(ours.nanos()),
                    figure(peer.nanos()),
                    figure(ratio),
                    format!("{}–{}", figure(ratios[0]), figure(ratios[ratios.len() - 1])),
                    figure(target),
                    verdict(ratio <= target).to_owned(),
                ],
            );
        }
        panels.push(throughput_panel(family.title(), &THREADS, &lanes));
    }
    section.add(table);
    section.draw(Chart {
        title: "Time per operation, against the peer that each collection replaces (lower is better)",
        x_name: "threads",
        style: Style::Bars,
        panels,
    });
}
