//! Throughput against every peer, on the standard work and on variations of it.

use seniorobj_bench_support::report::{Chart, Panel, Section, Style, Table, figure};
use seniorobj_bench_support::throughput::{
    Alternate, Batches, Contender, Effort, Family, Meter, Plain, Runs, Setup, Split, Thinking,
    race, throughput_panel,
};
use seniorobj_collections::Patience;

const THREADS: [usize; 3] = [1, 2, 8];
const EFFORT: Effort = Effort { rounds: 5, millis_per_run: 32 };

/// Our collection alone, at another patience.
pub fn ours_at<M: Meter>(family: Family, name: &str, patience: Patience) -> Contender {
    let setup = Setup { patience, ..Setup::STANDARD };
    Contender {
        name: name.to_owned(),
        ..family.contenders::<u64, Alternate, M>(setup).swap_remove(0)
    }
}

/// The standard contenders, then ours at patience zero.
pub fn with_patience_zero<M: Meter>(family: Family) -> Vec<Contender> {
    let mut contenders = family.contenders::<u64, Alternate, M>(Setup::STANDARD);
    contenders.push(ours_at::<M>(family, "seniorobj, patience 0", Patience::ZERO));
    contenders
}

pub fn peers(section: &mut Section) {
    let panels = compare(section, &Family::ALL, &[1, 2, 8, 32], with_patience_zero::<Plain>);
    section.draw(Chart {
        title: "Time per operation, against every peer (lower is better, logarithmic)",
        x_name: "threads",
        style: Style::Lines,
        panels,
    });
}

pub fn split(section: &mut Section) {
    let pools = [Family::Queue, Family::BoundedQueue, Family::Stack, Family::PriorityQueue];
    compare(section, &pools, &[2, 8], |family| {
        family.contenders::<u64, Split, Plain>(Setup::STANDARD)
    });
}

pub fn strings(section: &mut Section) {
    compare(section, &Family::ALL, &THREADS, |family| {
        family.contenders::<String, Alternate, Plain>(Setup::STANDARD)
    });
}

pub fn batches(section: &mut Section) {
    let linear = [Family::Queue, Family::BoundedQueue, Family::Stack];
    compare(section, &linear, &THREADS, |family| {
        family.contenders::<u64, Batches, Plain>(Setup::STANDARD)
    });
}

pub fn work(section: &mut Section) {
    compare(section, &Family::ALL, &THREADS, |family| {
        family.contenders::<u64, Alternate, Thinking>(Setup::STANDARD)
    });
}

pub fn large(section: &mut Section) {
    let setup = Setup { scale: 10, ..Setup::STANDARD };
    compare(section, &Family::ALL, &THREADS, |family| {
        family.contenders::<u64, Alternate, Plain>(setup)
    });
}

/// Adds one table for all `families`, and returns a panel for each.
fn compare(
    section: &mut Section,
    families: &[Family],
    thread_counts: &[usize],
    contenders: impl Fn(Family) -> Vec<Contender>,
) -> Vec<Panel> {
    let headers = thread_counts.iter().map(|&threads| match threads {
        1 => "1 thread".to_owned(),
        _ => format!("{threads} threads"),
    });
    let mut table = Table::new(&["Work", "Contender"], headers);
    let mut panels = Vec::new();
    for family in families {
        if !section.begin(family.slug()) {
            continue;
        }
        let lanes =
            race(&contenders(*family), thread_counts, section.effort(EFFORT, Effort::QUICK));
        let ours = &lanes[0].by_threads;
        table.row(&[family.title(), &lanes[0].name], ours.iter().map(|runs| figure(runs.nanos())));
        for lane in &lanes[1..] {
            table.row(&["", &lane.name], ours.iter().zip(&lane.by_threads).map(peer_cell));
        }
        panels.push(throughput_panel(family.title(), thread_counts, &lanes));
    }
    section.add(table);
    panels
}

/// The peer's time and ours over it, in bold where the peer wins.
fn peer_cell((ours, peer): (&Runs, &Runs)) -> String {
    let ratio = ours.median_ratio_to(peer);
    let cell = format!("{} ({}×)", figure(peer.nanos()), figure(ratio));
    if ratio > 1.0 { format!("**{cell}**") } else { cell }
}
