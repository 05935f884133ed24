//! What the map, the priority queue and users' objects keep and allocate. The tests take turns, since
//! bytes are process-wide.

#[path = "support/counting.rs"]
mod counting;
mod support;

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Barrier, Mutex, MutexGuard, PoisonError};
use std::thread;

use counting::{calls_during, growth_during};
use seniorobj_collections::{HashMap, PriorityQueue, SeniorLock, SeniorObj, TxBox, TxCell};
use support::{Hashes, PATIENCES, on_threads};

const KIB: isize = 1024;

fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The least of a few tries, since the test harness may allocate meanwhile.
fn bytes_of<T>(make: impl Fn() -> T) -> isize {
    let once = |_| {
        let mut kept = None;
        growth_during(|| kept = Some(make())) + size_of::<T>() as isize
    };
    (0..3).map(once).min().unwrap()
}

fn map_of(keys: u64) -> HashMap<u64, u64, Hashes> {
    let map = HashMap::with_hasher(Hashes::ALL);
    (0..keys).for_each(|key| _ = map.insert(key, key));
    map
}

#[test]
fn small_maps_are_small() {
    let _turn = turn();
    assert!(bytes_of(|| map_of(0)) < KIB);
    let hundred = bytes_of(|| map_of(100));
    assert!(hundred <= 96 * 100, "{hundred} bytes");
}

#[test]
fn a_map_gives_memory_back() {
    let _turn = turn();
    let cut = |shrinks: bool| {
        let map = map_of(30_000);
        map.retain(|&key, _| key < 10);
        shrinks.then(|| map.shrink_to_fit());
        assert!((0..10).all(|key| map.contains_key(&key)) && map.capacity() < 1_000);
        map
    };
    let [by_itself, shrunk] = [false, true].map(|shrinks| {
        let mut kept = None;
        growth_during(|| kept = Some(cut(shrinks)))
    });
    assert!(by_itself < 40 * KIB && shrunk < 16 * KIB, "{by_itself} and {shrunk} bytes");
}

#[test]
fn room_that_was_reserved_and_used_goes_too() {
    let _turn = turn();
    for additional in [1, 30_000] {
        let map = map_of(30_000);
        map.reserve(additional);
        map.clear();
        assert!(map.capacity() < 1_000, "{} after {additional} more", map.capacity());
    }
}

#[test]
fn a_priority_queue_gives_memory_back() {
    let _turn = turn();
    let kept = bytes_of(|| {
        let mut queue = PriorityQueue::from_iter(0..5_000);
        (20..5_000).for_each(|_| _ = queue.pop());
        queue.shrink_to_fit();
        queue.push(7);
        assert_eq!((queue.len(), queue.pop()), (21, Some(19)));
        queue
    });
    assert!(kept < 8 * KIB, "{kept} bytes");
}

#[test]
fn a_large_value_that_is_replaced_leaves_nothing() {
    let _turn = turn();
    let (owned, inline) = (HashMap::new(), HashMap::new());
    let kept = growth_during(|| {
        for _ in 0..100 {
            owned.insert(0, Vec::<u8>::with_capacity(1 << 16));
            inline.insert(0, [0_u8; 1 << 13]);
        }
    });
    assert!(kept < 100 * KIB, "{kept} bytes");
}

#[test]
fn readers_never_call_the_allocator() {
    let _turn = turn();
    let map = HashMap::<_, _>::from_iter((0..50).map(|key| (key, key.to_string())));
    let mut held = Vec::with_capacity(50);
    assert_eq!(calls_during(|| held.extend((0..50).map(|key| map.get(&key)))), 0);
    map.clear();
    assert_eq!(calls_during(|| held.clear()), 0);
}

#[test]
fn an_object_of_plain_cells_never_calls_the_allocator() {
    let _turn = turn();
    for patience in PATIENCES {
        let objects = Vec::from_iter(
            (0..3_000).map(|_| SeniorObj::new(TxCell::new(0)).with_patience(patience)),
        );
        let add = |object: &SeniorObj<TxCell<u32>>, by| {
            _ = object.apply(move |n, tx| tx.update(n, |n| n + by))
        };
        let calls = on_threads(3, |_| {
            calls_during(|| objects.iter().for_each(|one| _ = (add(one, 1), add(&objects[0], 2))))
        });
        assert_eq!(calls, [0; 3]);

        let (lock, state) = (SeniorLock::new().with_patience(patience), Arc::new(TxCell::new(0)));
        assert_eq!(
            calls_during(
                || (0..500).for_each(|_| _ = lock.run(&state, |n, tx| tx.update(n, |n| n + 1)))
            ),
            0
        );
    }
}

/// Stops the first thread that compares or reads it, until the test is over.
#[derive(Clone, Default)]
struct Trap(Option<Arc<(AtomicBool, Barrier)>>);

impl Trap {
    fn spring(&self) {
        if let Some((_, gate)) =
            self.0.as_deref().filter(|(is_sprung, _)| !is_sprung.swap(true, SeqCst))
        {
            (0..2).for_each(|_| _ = gate.wait());
        }
    }
}

impl Ord for Trap {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        [self, other].into_iter().for_each(Self::spring);
        std::cmp::Ordering::Equal
    }
}

impl PartialOrd for Trap {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Trap {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Trap {}

impl std::hash::Hash for Trap {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

/// Checks what many writes leave while `victim` is stopped in its trap.
fn assert_bounded(name: &str, victim: impl FnOnce(Trap) + Send, write: impl Fn()) {
    let shared = Arc::new((AtomicBool::new(false), Barrier::new(2)));
    let left = thread::scope(|threads| {
        threads.spawn(|| victim(Trap(Some(Arc::clone(&shared)))));
        shared.1.wait();
        let left = growth_during(|| (0..10_000).for_each(|_| write()));
        shared.1.wait();
        left
    });
    assert!(left < 32 * KIB, "{name}: {left} bytes");
}

#[test]
fn a_thread_that_is_stopped_in_a_call_holds_little() {
    let _turn = turn();
    for patience in PATIENCES {
        let map = HashMap::from([(Trap(None), vec![0_u8])]).with_patience(patience);
        let write = || _ = map.insert(Trap(None), vec![0; 64]);
        assert_bounded("get", |trap| _ = map.get(&trap), write);
        assert_bounded("insert", |trap| _ = map.insert(trap, Vec::new()), write);

        let queue = PriorityQueue::from_iter([Trap(None)]).with_patience(patience);
        assert_bounded(
            "push",
            |trap| queue.push(trap),
            || _ = (queue.push(Trap(None)), queue.pop()),
        );

        let object = SeniorObj::new(TxBox::new(0_u64)).with_patience(patience);
        let write = || _ = object.apply(|cell, tx| cell.replace(tx, 1).copied());
        assert_bounded(
            "apply",
            |trap| {
                object.apply(move |_, _| {
                    trap.spring();
                    Ok(())
                })
            },
            write,
        );
    }
}
