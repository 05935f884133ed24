//! Memory that builds up while one thread is stuck and another writes, and what is left after.

use std::sync::Arc;

use crossbeam_skiplist::SkipMap;
use seniorobj_bench_support::allocator::live_bytes;
use seniorobj_bench_support::report::{Section, Table, bytes, figure};
use seniorobj_bench_support::subjects::Map;
use seniorobj_bench_support::subjects::catalog::*;
use seniorobj_bench_support::subjects::churn::{Churner, KEYS};
use seniorobj_collections::HashMap;

/// Each turn is two writes.
const TURNS: u64 = 100_000;

/// Bytes above what was live before the obstacle.
struct Garbage {
    during: isize,
    after_writes: isize,
    after_reclaim: isize,
}

pub fn measure(section: &mut Section) {
    let mut table = Table::new(
        &["Collection", "Obstacle"],
        ["Built up", "Bytes per write", "After more writes", "After `reclaim`"],
    );
    let mut add = |name: &str, obstacle: &str, garbage: Garbage| {
        let per_write = figure(garbage.during as f64 / (2 * TURNS) as f64);
        let cells = [
            bytes(garbage.during),
            per_write,
            bytes(garbage.after_writes),
            bytes(garbage.after_reclaim),
        ];
        table.row(&[name, obstacle], cells);
    };
    #[cfg(unix)]
    for subject in OURS.into_iter().chain([PAPAYA, SKIP_SET]) {
        if section.begin(&format!("frozen/{}", subject.name)) {
            // The first run also allocates the second thread's record, which later runs reuse.
            behind_frozen_thread(subject);
            // A freeze between two calls holds nothing back, so take the worst of several.
            let freezes = (0..section.effort(12, 4)).filter_map(|_| behind_frozen_thread(subject));
            add(
                subject.name,
                "a frozen thread",
                freezes.max_by_key(|garbage| garbage.during).expect("some freezes"),
            );
        }
    }
    if section.begin("ref") {
        const HELD: &str = "a held reference";
        add(HASH_MAP.name, HELD, behind_reference(HashMap::new(), |map| Box::new(map.get(&KEYS))));
        add(PAPAYA.name, HELD, behind_reference(papaya::HashMap::new(), |map| Box::new(map.pin())));
        // SkipMap counts its own entries, but any borrow from crossbeam-epoch holds such a guard.
        let guarded = behind_reference(SkipMap::new(), |_| Box::new(crossbeam_epoch::pin()));
        add("crossbeam SkipMap", "a held epoch guard", guarded);
    }
    if section.begin("none") {
        add(HASH_MAP.name, "none", build_up(&mut Churner::new(HASH_MAP), || || ()));
    }
    section.add(table);
}

/// Writes with an obstacle in place, and then without. `obstruct` returns what removes it.
fn build_up<F: FnOnce()>(writer: &mut Churner, obstruct: impl FnOnce() -> F) -> Garbage {
    let write = |writer: &mut Churner, turns| (0..turns).for_each(|_| writer.turn());
    write(writer, 16 * KEYS);
    writer.store().reclaim();
    let before = live_bytes();

    let remove_obstacle = obstruct();
    write(writer, TURNS);
    let during = live_bytes() - before;
    remove_obstacle();

    write(writer, TURNS);
    let after_writes = live_bytes() - before;
    writer.store().reclaim();
    Garbage { during, after_writes, after_reclaim: live_bytes() - before }
}

/// `None` if the frozen thread blocked the writer, as one in the middle of papaya's resizing does.
#[cfg(unix)]
fn behind_frozen_thread(subject: Subject) -> Option<Garbage> {
    use std::cell::Cell;
    use std::thread;
    use std::time::{Duration, Instant};

    use seniorobj_bench_support::subjects::churn::BusyThread;

    const LONGEST_FREEZE: Duration = Duration::from_secs(3);

    let (mut writer, was_blocked) = (Churner::new(subject), &Cell::new(false));
    let other = writer.fork(1);
    let garbage = build_up(&mut writer, || {
        let victim = BusyThread::spawn(other);
        // A thread frozen in the allocator could block this one.
        let mut freezes = std::iter::repeat_with(|| victim.freeze());
        let (frozen, since) = (freezes.find(|frozen| !frozen.in_allocator), Instant::now());
        let thawer = thread::spawn(move || {
            thread::park_timeout(LONGEST_FREEZE);
            drop(frozen);
        });
        move || {
            was_blocked.set(since.elapsed() >= LONGEST_FREEZE);
            thawer.thread().unpark();
            thawer.join().expect("it only thaws");
            victim.stop();
        }
    });
    assert!(!(subject.ours && was_blocked.get()), "{} blocked a writer", subject.name);
    (!was_blocked.get()).then_some(garbage)
}

/// Whatever keeps a value readable.
trait Reference {}

impl<T> Reference for T {}

fn behind_reference<M: Map<u64>>(map: M, hold: impl Fn(&M) -> Box<dyn Reference + '_>) -> Garbage {
    let store = Arc::new(MapStore(map));
    // No turn removes this key.
    store.0.insert(KEYS, 0);
    build_up(&mut Churner::filling(store.clone()), || {
        let held = hold(&store.0);
        move || drop(held)
    })
}
