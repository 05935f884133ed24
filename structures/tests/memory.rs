//! Allocator calls and live bytes. The tests take turns, since bytes are process-wide.

#[path = "support/counting.rs"]
mod counting;
#[cfg(unix)]
#[path = "support/freeze.rs"]
mod freeze;
#[cfg(unix)]
#[path = "support/signal.rs"]
mod signal;
mod support;

use std::cell::Cell;
use std::panic::{catch_unwind, resume_unwind};
use std::sync::{Barrier, Mutex, MutexGuard, PoisonError};

use counting::{calls_during, growth_during};
use seniorobj_collections::{
    BoundedQueue, HashMap, KeyedQueue, MAX_BATCH, PriorityQueue, Queue, Ref, Stack,
};
use support::{Hashes, Linear, PATIENCES, on_threads};

/// Room for what the test harness allocates meanwhile, and for a few threads' records.
const NOISE: isize = 200_000;

fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Discard;

impl<T> Extend<T> for Discard {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(drop);
    }
}

fn steady_state_is_free<L: Linear<[u64; 4]> + Sync>() {
    for patience in PATIENCES {
        let items = L::make(1_000, patience);
        items.put_batch([[0; 4]; 1_000]);
        items.take_batch(900, &mut Discard);
        let calls = on_threads(3, |_| {
            items.count();
            calls_during(|| {
                for round in 0..400 {
                    items.put([round; 4]).unwrap();
                    assert!(items.put_batch([[round; 4]; MAX_BATCH]).is_empty());
                    assert!(items.look().is_some() && items.take().is_some());
                    assert_eq!(items.take_batch(MAX_BATCH, &mut Discard), MAX_BATCH);
                }
            })
        });
        assert_eq!(calls, [0; 3]);
    }
}

#[test]
fn small_items_need_no_allocator_in_steady_state() {
    let _turn = turn();
    steady_state_is_free::<Queue<_>>();
    steady_state_is_free::<BoundedQueue<_>>();
    steady_state_is_free::<Stack<_>>();
}

/// Threads fill a queue to its capacity and empty it, twice, while they help each other.
fn keyed_capacity_is_free<T: Send>(item: fn() -> T) {
    for (patience, each) in PATIENCES.into_iter().flat_map(|p| [1, 5, 76, 1_200].map(|n| (p, n))) {
        let (jobs, full) =
            (KeyedQueue::with_capacity(3 * each).with_patience(patience), Barrier::new(3));
        let fill_and_empty = || {
            (0..each).for_each(|n| jobs.push((n * 7919 % each, n), item()));
            full.wait();
            assert!(jobs.peek_priority().is_some());
            (0..each).for_each(|_| assert!(jobs.pop_at_least((0, 0)).is_some()));
        };
        assert_eq!(
            on_threads(3, |_| calls_during(|| (0..2).for_each(|_| fill_and_empty()))),
            [0; 3]
        );
    }
}

#[test]
fn a_keyed_queue_needs_no_allocator_within_its_capacity() {
    let _turn = turn();
    keyed_capacity_is_free(|| 0_u64);
    keyed_capacity_is_free(|| [0_u64; 9]);
}

#[test]
fn a_keyed_queue_gives_memory_back() {
    let _turn = turn();
    let mut jobs = KeyedQueue::new();
    let kept = growth_during(|| {
        jobs.extend((0..20_000_u64).map(|n| (n, [n; 9])));
        while jobs.pop_at_least(1).is_some() {}
        jobs.shrink_to_fit();
    });
    assert!(kept < NOISE, "{kept} bytes");
    assert_eq!(jobs.pop(), Some((0, [0; 9])));
}

#[test]
fn empty_collections_allocate_nothing() {
    let _turn = turn();
    let calls = calls_during(|| {
        let linear = (Queue::<u64>::new(), Stack::<u64>::new());
        let ranked = (PriorityQueue::<u64>::new(), KeyedQueue::<u64, u64>::new());
        drop((linear, ranked, HashMap::<u64, u64>::new()));
    });
    assert_eq!(calls, 0);
}

#[test]
fn shrinking_gives_memory_back() {
    let _turn = turn();
    let (mut queue, mut stack) = (Queue::new(), Stack::new());
    let kept = growth_during(|| {
        queue.extend(0..100_000_u64);
        stack.extend(0..100_000_u64);
        queue.pop_batch(99_999, &mut Discard);
        stack.pop_batch(99_999, &mut Discard);
        queue.shrink_to_fit();
        stack.shrink_to_fit();
    });
    assert!(kept < NOISE, "{kept} bytes");
    assert_eq!((queue.pop(), stack.pop()), (Some(99_999), Some(0)));
}

#[test]
fn threads_that_come_and_go_reuse_their_records() {
    let _turn = turn();
    let queue = Queue::<u8>::new();
    let growth = growth_during(|| (0..300).for_each(|_| drop(on_threads(1, |_| queue.pop()))));
    assert!(growth < NOISE, "{growth} bytes");
}

#[test]
fn churn_at_constant_size_does_not_climb() {
    let _turn = turn();
    for patience in PATIENCES {
        let map = HashMap::with_hasher(Hashes::ALL).with_patience(patience);
        let queue = PriorityQueue::new().with_patience(patience);
        let churn = |keys: std::ops::Range<u64>| {
            for key in keys {
                map.upsert(key + 1_000, |_| [0_u64; 8]);
                queue.push([key; 8]);
                if map.remove(&key).is_some() {
                    queue.pop();
                }
            }
        };
        churn(0..5_000);
        let growth = growth_during(|| churn(5_000..30_000));
        assert!(growth < NOISE, "{growth} bytes");
    }
}

#[test]
fn one_hash_for_all_keys_takes_proportionate_memory() {
    const ENTRIES: isize = 2_000;
    let _turn = turn();
    let map = HashMap::with_hasher(Hashes(1));
    let growth = growth_during(|| (0..ENTRIES).for_each(|key| drop(map.insert(key, key))));
    assert!(growth < NOISE + 200 * ENTRIES, "{growth} bytes");
    assert!((0..ENTRIES).all(|key| map.remove(&key).as_deref() == Some(&key)));
}

/// Rust leaks a function's result if a local's destructor panics, and a leaked `Ref` holds its entry.
#[test]
fn a_panic_in_an_arguments_destructor_leaks_no_reference() {
    #[derive(PartialEq, Eq, Hash)]
    struct Bomb;
    thread_local!(static ARMED: Cell<bool> = const { Cell::new(false) });
    impl Drop for Bomb {
        fn drop(&mut self) {
            if ARMED.replace(false) {
                resume_unwind(Box::new(()));
            }
        }
    }
    type Call = fn(&HashMap<Option<Bomb>, Option<Bomb>>);
    let calls: [(&str, Call); 5] = [
        ("a refused key", |map| drop(map.try_insert(Some(Bomb), None))),
        ("an unused key", |map| drop(map.get_or_insert_with(Some(Bomb), || None))),
        ("a value that came too late", |map| {
            map.get_or_insert_with(None, || {
                map.insert(None, None);
                Some(Bomb)
            });
        }),
        ("an unused closure", |map| {
            let bomb = Bomb;
            map.insert(None, None);
            map.get_or_insert_with(None, move || Some(bomb));
        }),
        ("a used closure", |map| {
            let bomb = Some(Bomb);
            map.upsert(None, move |_| bomb.as_ref().and(None));
        }),
    ];
    let _turn = turn();
    for (case, call) in calls {
        let map = HashMap::from([(Some(Bomb), None)]);
        ARMED.set(true);
        assert!(catch_unwind(|| call(&map)).is_err(), "{case}");
        for entry in map.iter() {
            map.remove(entry.key());
            assert!(Ref::try_unwrap(entry).is_ok(), "{case}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_queue_stays_small_while_a_thread_is_frozen() {
    static QUEUE: Queue<[u64; 4]> = Queue::new();

    fn exchange() -> bool {
        QUEUE.push([0; 4]);
        QUEUE.pop().is_some()
    }

    let _turn = turn();
    QUEUE.push_batch([[0; 4]; 500]);
    QUEUE.pop_batch(400, &mut Discard);
    let needs_no_memory = || calls_during(|| (0..2_000).for_each(|_| _ = exchange())) == 0;
    assert!(freeze::holds_across_freezes(30, exchange, needs_no_memory));
}
