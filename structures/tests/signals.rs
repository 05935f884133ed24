//! A bounded queue used from signal handlers that interrupt its own operations.
#![cfg(unix)]

#[path = "support/counting.rs"]
mod counting;
#[path = "support/signal.rs"]
mod signal;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};

use seniorobj_collections::{BoundedQueue, Patience};

/// Too large for a slot, so that handlers also take and give back buffers.
type Item = [u64; 8];

const DEPTH: usize = 3;

static QUEUES: OnceLock<[BoundedQueue<Item>; 2]> = OnceLock::new();
static NEXT: AtomicU64 = AtomicU64::new(1);
static POPPED_SUM: AtomicU64 = AtomicU64::new(0);
static BEGUN: AtomicUsize = AtomicUsize::new(0);
static ENDED: AtomicUsize = AtomicUsize::new(0);
static FAULTS: AtomicU64 = AtomicU64::new(0);
static STOP: AtomicBool = AtomicBool::new(false);

/// Pushes a new number through each queue. It counts faults, since a handler must not panic.
fn exchange() {
    for queue in QUEUES.get().into_iter().flatten() {
        let pushed = queue.push([NEXT.fetch_add(1, SeqCst); 8]);
        let item = queue.pop().unwrap_or_default();
        POPPED_SUM.fetch_add(item[0], SeqCst);
        FAULTS.fetch_add(u64::from(pushed.is_err() || item != [item[0].max(1); 8]), SeqCst);
    }
}

/// Stays busy until the round's last handler has begun, so that each interrupts an operation. The
/// limit is for platforms that hold a signal back while any handler runs.
extern "C" fn handler(_: libc::c_int) {
    let last_of_round = (BEGUN.fetch_add(1, SeqCst) + 1).next_multiple_of(DEPTH);
    let calls = counting::calls_during(|| {
        exchange();
        (0..500).take_while(|_| BEGUN.load(SeqCst) < last_of_round).for_each(|_| exchange());
    });
    FAULTS.fetch_add(calls as u64, SeqCst);
    ENDED.fetch_add(1, SeqCst);
}

fn wait_for(count: &AtomicUsize, target: usize) {
    while count.load(SeqCst) < target {
        std::thread::sleep(std::time::Duration::from_micros(20));
    }
}

#[test]
fn handlers_nest_three_deep_without_allocating() {
    // Different signals interrupt each other's handlers.
    const SIGNALS: [libc::c_int; DEPTH] = [libc::SIGUSR1, libc::SIGUSR2, libc::SIGURG];
    let make = |patience| BoundedQueue::new(DEPTH + 1).with_patience(patience);
    QUEUES.get_or_init(|| [Patience::DEFAULT, Patience::ZERO].map(make));
    SIGNALS.iter().for_each(|&number| signal::handle(number, handler));

    let (seated, is_seated) = std::sync::mpsc::channel();
    let worker = std::thread::spawn(move || {
        // One call on the fast path has to be enough.
        QUEUES.get().unwrap()[0].len();
        seated.send(()).unwrap();
        while !STOP.load(SeqCst) {
            exchange();
        }
    });
    is_seated.recv().unwrap();
    for round in 0..100 {
        for (level, &number) in SIGNALS.iter().enumerate() {
            signal::send(&worker, number);
            wait_for(&BEGUN, round * DEPTH + level + 1);
        }
        wait_for(&ENDED, (round + 1) * DEPTH);
    }
    STOP.store(true, SeqCst);
    worker.join().unwrap();

    let pushed = NEXT.load(SeqCst) - 1;
    assert_eq!(FAULTS.load(SeqCst), 0);
    assert_eq!(POPPED_SUM.load(SeqCst), pushed * (pushed + 1) / 2);
}
