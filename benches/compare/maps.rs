//! The map against papaya and dashmap, and the ratio to one of them that it should stay within.

use seniorobj_bench_support::report::{Section, Table, figure};
use seniorobj_bench_support::throughput::{Alternate, Effort, Family, Plain, Setup, race};

const THREADS: [usize; 3] = [1, 2, 8];
const EFFORT: Effort = Effort { rounds: 9, millis_per_run: 80 };

struct Case {
    slug: &'static str,
    title: &'static str,
    family: Family,
    /// Times 65,536 keys.
    scale: u64,
    peer: &'static str,
    /// The most that our time may be over the peer's, for each of `THREADS`.
    targets: [f64; 3],
}

#[rustfmt::skip]
const CASES: [Case; 4] = [
    Case { slug: "read", title: "98% get, 65,536 keys", family: Family::MapRead, scale: 1, peer: "papaya", targets: [1.0; 3] },
    Case { slug: "read-large", title: "98% get, a million keys", family: Family::MapRead, scale: 16, peer: "papaya", targets: [1.1; 3] },
    Case { slug: "write", title: "writes, 65,536 keys", family: Family::MapWrite, scale: 1, peer: "dashmap", targets: [1.8, 1.3, 1.5] },
    Case { slug: "write-large", title: "writes, a million keys", family: Family::MapWrite, scale: 16, peer: "papaya", targets: [1.0; 3] },
];

pub fn measure(section: &mut Section) {
    let mut table =
        Table::new(&["Work"], ["Ours, ns", "Over papaya", "Over dashmap", "Target", "Result"]);
    let per_count = |figures: [f64; 3]| figures.map(figure).join(" / ");
    for case in &CASES {
        if !section.begin(case.slug) {
            continue;
        }
        let setup = Setup { scale: case.scale, ..Setup::STANDARD };
        let contenders = case.family.contenders::<u64, Alternate, Plain>(setup);
        let lanes = race(&contenders[..3], &THREADS, section.effort(EFFORT, Effort::QUICK));
        let ours = &lanes[0].by_threads;
        let over = |name: &str| {
            let peer = lanes.iter().find(|lane| lane.name == name).expect("it has raced");
            std::array::from_fn(|column| ours[column].median_ratio_to(&peer.by_threads[column]))
        };
        let ratios: [f64; 3] = over(case.peer);
        let verdict = |column: usize| {
            if ratios[column] <= case.targets[column] { "met" } else { "**missed**" }
        };
        table.row(
            &[case.title],
            [
                per_count(std::array::from_fn(|column| ours[column].nanos())),
                per_count(over("papaya")),
                per_count(over("dashmap")),
                format!("{}: {}", case.peer, per_count(case.targets)),
                [0, 1, 2].map(verdict).join(" / "),
            ],
        );
    }
    section.add(table);
}
