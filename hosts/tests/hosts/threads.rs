//! Threads that come in thousands, and calls that they make as they end.

use std::cell::Cell;
use std::ffi::c_void;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Barrier, OnceLock, RwLock};
use std::{fs, thread};

use seniorobj_collections::{HashMap, Patience, PriorityQueue, Queue};
use seniorobj_hosts::{Alive, Bag, HERE, Side};

use crate::support::{Key, Plugin, alone, on_new_thread};

static BAGS: RwLock<Vec<Box<dyn Bag>>> = RwLock::new(Vec::new());
static ROUNDS_OF_CALLS: AtomicU64 = AtomicU64::new(0);

/// Fills `BAGS` with one of each type while it lives.
struct Bags;

impl Bags {
    /// On a thread that is gone afterwards, with any seat.
    fn made_by(side: &Side) -> Self {
        let bags = side.kinds.iter().map(|kind| (kind.make)(Patience::ZERO));
        on_new_thread(|| BAGS.write().unwrap().extend(bags));
        Self
    }
}

impl Drop for Bags {
    fn drop(&mut self) {
        BAGS.write().unwrap().clear();
    }
}

fn call_every_type() {
    let alive = Alive::default();
    for bag in BAGS.read().unwrap().iter() {
        bag.put(0, &alive);
        assert_ne!(bag.run(Arc::new(|| Ok(()))).map(|outcome| outcome.is_ok()), Some(false));
        assert_eq!(bag.take(), Some(0));
    }
    ROUNDS_OF_CALLS.fetch_add(1, Relaxed);
}

/// Runs `life` on a thread, which must make that many rounds of calls and leave no seat taken.
fn assert_leaves_no_seat(side: &Side, calls: u64, life: impl FnOnce() + Send) {
    on_new_thread(life);
    assert_eq!((ROUNDS_OF_CALLS.swap(0, Relaxed), side.home.seats_taken()), (calls, 0));
}

fn thread_local_destructors(side: &Side) {
    struct CallsWhenDropped;

    impl Drop for CallsWhenDropped {
        fn drop(&mut self) {
            call_every_type();
        }
    }

    thread_local!(static EARLY: Cell<Option<CallsWhenDropped>> = const { Cell::new(None) });
    thread_local!(static LATE: Cell<Option<CallsWhenDropped>> = const { Cell::new(None) });

    let _bags = Bags::made_by(side);
    for chosen in 1..8_u64 {
        assert_leaves_no_seat(side, chosen.count_ones().into(), || {
            (chosen & 1 != 0).then(|| EARLY.set(Some(CallsWhenDropped)));
            (chosen & 2 != 0).then(call_every_type);
            (chosen & 4 != 0).then(|| LATE.set(Some(CallsWhenDropped)));
        });
    }
}

#[test]
fn thread_local_destructors_call_before_and_after_ours() {
    alone(|| thread_local_destructors(&HERE));
}

#[test]
fn thread_local_destructors_call_a_plugin() {
    alone(|| thread_local_destructors(&Plugin::load()));
}

/// Bit n of a key's value asks for calls in round n + 1 of the thread's exit.
extern "C" fn calls_in_rounds(value: *mut c_void) {
    (value.addr() & 1 != 0).then(call_every_type);
    KEY.get().unwrap().set(value.addr() >> 1);
}

static KEY: OnceLock<Key> = OnceLock::new();

fn make_key() -> Key {
    *KEY.get_or_init(|| Key::new(Some(calls_in_rounds)).unwrap())
}

fn key_destructors(side: &Side) {
    let key = make_key();
    let _bags = Bags::made_by(side);
    for calls_earlier in [true, false] {
        // After a first call in the last round, nothing runs that could give the seat back. The
        // registry for other targets has no chance after any first call from a key.
        let is_promised = |&rounds: &usize| {
            calls_earlier || (rounds != 0b1000 && cfg!(not(seniorobj_std_threads)))
        };
        // A sanitizer takes its own state of the thread apart in the last round.
        for rounds in (1..if cfg!(seniorobj_sanitized) { 8 } else { 16 }).filter(is_promised) {
            assert_leaves_no_seat(
                side,
                u64::from(rounds.count_ones()) + calls_earlier as u64,
                || {
                    key.set(rounds);
                    calls_earlier.then(call_every_type);
                },
            );
        }
    }
}

#[test]
fn key_destructors_call_after_ours_in_any_round() {
    alone(|| key_destructors(&HERE));
}

#[test]
fn key_destructors_call_before_ours_in_any_round() {
    alone(|| {
        make_key();
        key_destructors(&Plugin::load());
    });
}

#[test]
#[cfg(not(seniorobj_std_threads))]
fn a_process_without_a_key_to_spare_works() {
    alone(|| {
        // `std` needs its own first.
        on_new_thread(|| ());
        let keys = Vec::from_iter(std::iter::from_fn(|| Key::new(None)));
        let plugin = Plugin::load();
        keys.into_iter().for_each(Key::delete);
        let _bags = Bags::made_by(&plugin);
        assert_leaves_no_seat(&plugin, 1, call_every_type);
    });
}

fn resident_bytes() -> usize {
    let sizes = fs::read_to_string("/proc/self/statm").unwrap();
    // SAFETY: it only reads a setting.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    sizes.split(' ').nth(1).unwrap().parse::<usize>().unwrap() * page
}

#[test]
fn thousands_of_readers_leave_little_behind() {
    alone(|| {
        const THREADS: usize = if cfg!(seniorobj_sanitized) { 300 } else { 4000 };
        let map = HashMap::from([(0, 1)]);
        let (queue, heap) = (Queue::from_iter([1]), PriorityQueue::from_iter([1]));
        let crowd = |work: &(dyn Fn() + Sync)| {
            let all_alive = Barrier::new(THREADS);
            thread::scope(|scope| {
                let spawn = |_| {
                    let small = thread::Builder::new().stack_size(128 << 10);
                    small.spawn_scoped(scope, || (work(), all_alive.wait())).unwrap()
                };
                let threads = Vec::from_iter((0..THREADS).map(spawn));
                threads.into_iter().for_each(|thread| _ = thread.join().unwrap());
            });
            resident_bytes()
        };
        let before = crowd(&|| ());
        let kept_after = |read: &(dyn Fn() + Sync)| crowd(read).saturating_sub(before) >> 20;
        let by_search = kept_after(&|| assert_eq!(map.get(&0).as_deref(), Some(&1)));
        // These go through a lock, and touch one page of one record.
        let by_thunk = kept_after(&|| assert_eq!((queue.len(), heap.peek()), (1, Some(1))));
        assert_eq!(HERE.home.seats_taken(), 1);
        let is_little = by_search < 8 && by_thunk < 24;
        assert!(cfg!(seniorobj_sanitized) || is_little, "{by_search} and {by_thunk} MiB stay");
    });
}
