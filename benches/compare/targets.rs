//! Each collection against the peer that it replaces, and the ratio that it should stay within.

use seniorobj_bench_support::report::{Chart, Section, Style, Table, figure};
use seniorobj_bench_support::throughput::{
    Alternate, Effort, Family, Lane, Plain, Setup, race, throughput_panel,
};

const THREADS: [usize; 3] = [1, 2, 8];
const EFFORT: Effort = Effort { rounds: 9, millis_per_run: 80 };

/// Map writes on two threads should reach this multiple of the throughput of one.
const WRITE_SCALING_TARGET: f64 = 1.3;

/// The most that our time may be over the peer's.
fn target(family: Family, threads: usize) -> f64 {
    match family {
        Family::BoundedQueue if threads == 1 => 3.0,
        Family::Queue | Family::BoundedQueue => 2.0,
        Family::KeyedQueue => 2.5,
        Family::MapRead => 1.25,
        Family::Stack | Family::PriorityQueue | Family::MapWrite => 1.0,
    }
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}

pub fn measure(section: &mut Section) {
    let mut table = Table::new(
        &["Ours", "Peer"],
        ["Threads", "Ours, ns", "Peer, ns", "Ratio", "Range", "Target", "Result"],
    );
    let mut panels = Vec::new();
    let mut scaling = None;
    for family in Family::ALL {
        if !section.begin(family.slug()) {
            continue;
        }
        let contenders = family.contenders::<u64, Alternate, Plain>(Setup::STANDARD);
        let lanes = race(&contenders[..2], &THREADS, section.effort(EFFORT, Effort::QUICK));
        for (column, threads) in THREADS.into_iter().enumerate() {
            let (ours, peer) = (&lanes[0].by_threads[column], &lanes[1].by_threads[column]);
            let (ratio, ratios) = (ours.median_ratio_to(peer), ours.ratios_to(peer));
            let target = target(family, threads);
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
        if family == Family::MapWrite {
            scaling = Some(write_scaling(&lanes[0], &lanes[1]));
        }
        panels.push(throughput_panel(family.title(), &THREADS, &lanes));
    }
    section.add(table);
    if let Some(scaling) = scaling {
        section.add(scaling);
    }
    section.draw(Chart {
        title: "Time per operation, against the peer that each collection replaces (lower is better)",
        x_name: "threads",
        style: Style::Bars,
        panels,
    });
}

fn write_scaling(ours: &Lane, peer: &Lane) -> String {
    let speed_up = |lane: &Lane| lane.by_threads[0].median_ratio_to(&lane.by_threads[1]);
    format!(
        "Map writes on two threads reach {:.2} times the throughput of one ({}: {:.2}). \
         The target of {WRITE_SCALING_TARGET} is {}.",
        speed_up(ours),
        peer.name,
        speed_up(peer),
        verdict(speed_up(ours) >= WRITE_SCALING_TARGET),
    )
}
