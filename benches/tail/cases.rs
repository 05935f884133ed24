//! Which races are run, and what each should show.

use seniorobj_bench_support::report::{Chart, Panel, Section, Series, Style, Table, figure};
use seniorobj_bench_support::throughput::Traffic::{self, Exchange, OneWay};
use seniorobj_collections::Patience;

use crate::field::{Entrant, Load, PERCENTILES, Results};

const QUEUE: Entrant = Entrant::Queue(Patience::DEFAULT);
const BOUNDED: Entrant = Entrant::Bounded(Patience::DEFAULT);
const STACK: Entrant = Entrant::Stack(Patience::DEFAULT);

const PAIRS: [[Entrant; 2]; 3] =
    [[QUEUE, Entrant::SegQueue], [BOUNDED, Entrant::ArrayQueue], [STACK, Entrant::Treiber]];

const fn idle(traffic: Traffic) -> Load {
    Load { traffic, works: false }
}

const fn working(traffic: Traffic) -> Load {
    Load { traffic, works: true }
}

/// The most that our time per call, and our p99.9, may be over the peer's.
fn targets(ours: Entrant, Load { traffic, works }: Load) -> (f64, f64) {
    match (ours, traffic, works) {
        (STACK, ..) => (1.0, 4.0),
        (BOUNDED, OneWay(_), false) | (BOUNDED, Exchange(1), _) => (3.0, 3.0),
        (_, OneWay(_), _) => (1.25, 3.0),
        (_, Exchange(_), true) => (1.25, 4.0),
        (_, Exchange(_), false) => (2.0, 4.0),
    }
}

fn begins(section: &mut Section, name: &str, load: Load) -> bool {
    section.begin(&format!("{name}/{}", load.title().replace(", ", "-").replace(' ', "-")))
}

/// Races each of ours against the peer that it replaces, and returns a panel for each race.
fn against_targets(section: &mut Section, loads: &[Load]) -> Vec<Panel> {
    let headers = ["ns per call", "Ratio", "Target", "p99.9, ns", "Ratio", "Target", "p99.99, ns"];
    let (mut table, mut panels) = (Table::new(&["Ours / peer", "Threads"], headers), Vec::new());
    for (&load, pair) in loads.iter().flat_map(|load| PAIRS.map(|pair| (load, pair))) {
        if !begins(section, pair[0].name(), load) {
            continue;
        }
        let results = load.race::<1>(section, &pair);
        let (ours, peer) = (&results[0], &results[1]);
        let both = |read: &dyn Fn(&Results) -> f64| {
            format!("{} / {}", figure(read(ours)), figure(read(peer)))
        };
        let judged = |ratio: f64, target: f64| {
            let mark = if ratio > target { "**" } else { "" };
            [format!("{mark}{}{mark}", figure(ratio)), target.to_string()]
        };
        let (time_target, tail_target) = targets(pair[0], load);
        let cells = [both(&|one| one.plain.nanos())]
            .into_iter()
            .chain(judged(ours.plain.median_ratio_to(&peer.plain), time_target))
            .chain([both(&|one| one.timed.latency(0.999))])
            .chain(judged(ours.timed.median_latency_ratio_to(&peer.timed, 0.999), tail_target))
            .chain([both(&|one| one.timed.latency(0.9999))]);
        table.row(&[&pair.map(Entrant::name).join(" / "), &load.title()], cells);
        panels.push(panel(load.title(), &pair, &results));
    }
    section.add(table);
    panels
}

fn panel(title: String, entrants: &[Entrant], results: &[Results]) -> Panel {
    let series = |(entrant, results): (&Entrant, &Results)| Series {
        name: entrant.name().to_owned(),
        nanos: results.percentiles().into(),
    };
    Panel {
        title,
        x_labels: PERCENTILES.map(|(name, _)| name.to_owned()).into(),
        series: entrants.iter().zip(results).map(series).collect(),
    }
}

pub fn two_threads(section: &mut Section) {
    let loads = [idle(OneWay(1)), working(OneWay(1)), idle(Exchange(2)), working(Exchange(2))];
    let panels = against_targets(section, &loads);
    section.draw(Chart {
        title: "Time of one call on two threads (lower is better, logarithmic)",
        x_name: "percentile",
        style: Style::Lines,
        panels,
    });
}

pub fn other_thread_counts(section: &mut Section) {
    against_targets(section, &[idle(Exchange(1)), idle(Exchange(8))]);
}

/// Adds a row for each of `entrants`, if the case is selected.
fn list<const WORDS: usize>(
    section: &mut Section,
    table: &mut Table,
    load: Load,
    entrants: &[Entrant],
) {
    let bytes = WORDS * size_of::<u64>();
    if begins(section, &format!("{bytes}-bytes"), load) {
        for (entrant, results) in entrants.iter().zip(load.race::<WORDS>(section, entrants)) {
            table.row(&[&load.title(), &format!("{bytes} B"), entrant.name()], results.cells());
        }
    }
}

fn listing() -> Table {
    Table::new(&["Threads", "Item", "Contender"], Results::headers())
}

const MANY_TO_MANY: [Entrant; 5] =
    [QUEUE, BOUNDED, Entrant::SegQueue, Entrant::ArrayQueue, Entrant::Mutex];

pub fn rivals(section: &mut Section) {
    let (mut table, more) = (listing(), [Entrant::Rtrb]);
    list::<1>(section, &mut table, idle(OneWay(1)), &[&MANY_TO_MANY[..], &more].concat());
    list::<1>(section, &mut table, idle(Exchange(1)), &[BOUNDED, Entrant::Wcq, Entrant::Rtrb]);
    section.add(table);
}

pub fn several_producers(section: &mut Section) {
    let mut table = listing();
    for producers in [3, 7] {
        list::<1>(section, &mut table, idle(OneWay(producers)), &MANY_TO_MANY);
    }
    section.add(table);
}

pub fn large_items(section: &mut Section) {
    let (mut table, entrants) = (listing(), [&MANY_TO_MANY[..], &[Entrant::Rtrb]].concat());
    list::<8>(section, &mut table, idle(OneWay(1)), &entrants);
    list::<128>(section, &mut table, idle(OneWay(1)), &entrants);
    section.add(table);
}

pub fn patience(section: &mut Section) {
    const TRIES: [u8; 6] = [0, 2, 3, 4, 8, 16];
    let mut table = Table::new(&["Threads", "Ours", "Tries"], Results::headers());
    for load in [idle(Exchange(2)), working(Exchange(2))] {
        for ours in [Entrant::Bounded, Entrant::Stack] {
            let entrants = TRIES.map(|tries| ours(Patience::tries(tries)));
            let name = entrants[0].name();
            if begins(section, name, load) {
                for (tries, results) in TRIES.iter().zip(load.race::<1>(section, &entrants)) {
                    table.row(&[&load.title(), name, &tries.to_string()], results.cells());
                }
            }
        }
    }
    section.add(table);
}
