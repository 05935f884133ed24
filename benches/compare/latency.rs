//! The time of single calls, and what patience trades it for.

use seniorobj_bench_support::report::{Chart, Panel, Section, Series, Style, Table, figure, time};
use seniorobj_bench_support::throughput::{
    Contender, Effort, Family, Lane, Meter, Plain, Runs, Timed, race,
};
use seniorobj_collections::Patience;

use crate::scenarios::{ours_at, with_patience_zero};

const THREADS: [usize; 2] = [2, 8];
const EFFORT: Effort = Effort { rounds: 5, millis_per_run: 40 };

const PERCENTILES: [(&str, f64); 5] =
    [("p50", 0.5), ("p99", 0.99), ("p99.9", 0.999), ("p99.99", 0.9999), ("max", 1.0)];

fn percentiles_of(runs: &Runs) -> [f64; PERCENTILES.len()] {
    PERCENTILES.map(|(_, quantile)| runs.latency(quantile))
}

pub fn percentiles(section: &mut Section) {
    let names = PERCENTILES.map(|(name, _)| name);
    let mut tables = THREADS
        .map(|threads| Table::new(&[&format!("Work, {threads} threads"), "Contender"], names));
    let mut panels = Vec::new();
    for family in Family::ALL {
        if !section.begin(family.slug()) {
            continue;
        }
        let lanes = race(
            &with_patience_zero::<Timed>(family),
            &THREADS,
            section.effort(EFFORT, Effort::QUICK),
        );
        for (index, lane) in lanes.iter().enumerate() {
            let title = if index == 0 { family.title() } else { "" };
            for (table, runs) in tables.iter_mut().zip(&lane.by_threads) {
                table.row(&[title, &lane.name], percentiles_of(runs).map(time));
            }
        }
        let series = |lane: &Lane| Series {
            name: lane.name.clone(),
            nanos: percentiles_of(&lane.by_threads[0]).into(),
        };
        panels.push(Panel {
            title: family.title().to_owned(),
            x_labels: names.map(String::from).into(),
            series: lanes.iter().map(series).collect(),
        });
    }
    tables.into_iter().for_each(|table| section.add(table));
    section.draw(Chart {
        title: "Time of one call on two threads (lower is better, logarithmic)",
        x_name: "percentile",
        style: Style::Lines,
        panels,
    });
}

/// Ours at each patience of the sweep, which always includes the default. That one is starred.
fn sweep<M: Meter>(family: Family) -> Vec<Contender> {
    let is_default = |tries| Patience::tries(tries) == Patience::DEFAULT;
    let contender = |tries| {
        let star = if is_default(tries) { "*" } else { "" };
        ours_at::<M>(family, &format!("{tries}{star}"), Patience::tries(tries))
    };
    (0..=u8::MAX)
        .filter(|&tries| [0, 1, 2, 3, 4, 6, 8, 16, 64].contains(&tries) || is_default(tries))
        .map(contender)
        .collect()
}

pub fn patience(section: &mut Section) {
    let headers = ["Tries", "Threads", "ns per operation"]
        .into_iter()
        .chain(PERCENTILES.map(|(name, _)| name));
    let mut table = Table::new(&["Work"], headers);
    let mut panels = THREADS.map(|_| Vec::new());
    for family in [Family::Queue, Family::PriorityQueue, Family::MapWrite] {
        if !section.begin(family.slug()) {
            continue;
        }
        // Reading the clock slows a thread and so eases contention: throughput has its own runs.
        let effort = section.effort(EFFORT, Effort::QUICK);
        let plain = race(&sweep::<Plain>(family), &THREADS, effort);
        let timed = race(&sweep::<Timed>(family), &THREADS, effort);
        for (column, threads) in THREADS.into_iter().enumerate() {
            let costs: Vec<_> = plain.iter().map(|lane| lane.by_threads[column].nanos()).collect();
            let tails: Vec<_> =
                timed.iter().map(|lane| percentiles_of(&lane.by_threads[column])).collect();
            let tries: Vec<_> = plain.iter().map(|lane| lane.name.clone()).collect();
            for (index, tries) in tries.iter().enumerate() {
                let title = if index == 0 { family.title() } else { "" };
                let cells = [tries.clone(), threads.to_string(), figure(costs[index])];
                table.row(&[title], cells.into_iter().chain(tails[index].map(time)));
            }
            let mut series = vec![Series { name: "time per operation".to_owned(), nanos: costs }];
            // The median and the maximum say little about patience.
            series.extend((1..PERCENTILES.len() - 1).map(|index| Series {
                name: PERCENTILES[index].0.to_owned(),
                nanos: tails.iter().map(|tail| tail[index]).collect(),
            }));
            panels[column].push(Panel {
                title: format!("{}, {threads} threads", family.title()),
                x_labels: tries,
                series,
            });
        }
    }
    section.add(table);
    section.draw(Chart {
        title: "What patience trades: time per operation against the tail (lower is better, logarithmic)",
        x_name: "tries (* is the default)",
        style: Style::Lines,
        panels: panels.into_iter().flatten().collect(),
    });
}
