//! Estimates what a queue costs on up to 64 cores, by simulation. Nothing here is a measurement.
//!
//! `cargo run --release --features schedule --example many_cores`
//!
//! Half of the threads push and half pop. The harness runs the shipped code one step at a time, and
//! the thread whose clock is earliest goes next.

mod machine;

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;

use machine::{Machine, PAUSE_NS, TRANSFER_NS};
use seniorobj::internal::take_seat;
use seniorobj::internal::testing::AtomicU64;
use seniorobj_collections::BoundedQueue;
use seniorobj_harness::runner::{Setup, ThreadId, call, pause, simulate};

/// Calls in one run. The queues start half full, and so never run out of items or room.
const CALLS: usize = 4_096;
const CAPACITY: usize = 2 * CALLS;

trait Subject: 'static {
    const NAME: &str;
    fn half_full() -> Self;
    fn operate(&self, pushes: bool);
}

impl Subject for BoundedQueue<u64> {
    const NAME: &str = "`BoundedQueue`";

    fn half_full() -> Self {
        let queue = Self::new(CAPACITY);
        assert!(queue.push_batch(0..CALLS as u64).is_ok());
        queue
    }

    fn operate(&self, pushes: bool) {
        assert!(if pushes { self.push(1).is_ok() } else { self.pop().is_some() });
    }
}

#[derive(Default)]
#[repr(align(128))]
struct Padded(AtomicU64);

/// The best case of rings such as wCQ: one addition to draw a slot, and one swap there.
struct AddingRing {
    ends: [Padded; 2],
    slots: Vec<Padded>,
}

impl Subject for AddingRing {
    const NAME: &str = "fetch-and-add ring";

    fn half_full() -> Self {
        let slots = (0..CAPACITY).map(|slot| Padded(AtomicU64::new(u64::from(slot < CALLS))));
        Self {
            ends: [0, CALLS as u64].map(|at| Padded(AtomicU64::new(at))),
            slots: slots.collect(),
        }
    }

    fn operate(&self, pushes: bool) {
        let slot = self.ends[usize::from(pushes)].0.fetch_add(1, SeqCst) as usize;
        assert_eq!(self.slots[slot].0.swap(pushes.into(), SeqCst), u64::from(!pushes));
    }
}

fn estimate<S: Subject>(cores: usize, work_ns: u64) {
    let setup = Setup { step_budget: u64::MAX, ..Setup::named(S::NAME) };
    simulate(setup, |runner| {
        let (subject, begun) = (Rc::new(S::half_full()), Rc::new(Cell::new(0)));
        let spawn = |core: usize| {
            let (subject, begun) = (Rc::clone(&subject), Rc::clone(&begun));
            let id = runner.spawn(move || {
                take_seat();
                call(pause);
                while begun.replace(begun.get() + 1) < CALLS {
                    call(|| subject.operate(core.is_multiple_of(2)));
                }
            });
            while runner.calls(id).len() < 2 {
                runner.step(id);
            }
            Reverse((0, id))
        };
        let mut clocks: BinaryHeap<_> = (0..cores).map(spawn).collect();
        let (mut machine, mut random) = (Machine::default(), fastrand::Rng::with_seed(1));
        let (mut starts, mut times, mut steps, mut last) = (vec![0; cores], Vec::new(), 0, 0);
        while let Some(Reverse((now, id @ ThreadId(core)))) = clocks.pop() {
            let Some(step) = runner.next_step(id).filter(|_| times.len() < CALLS - cores) else {
                break;
            };
            let mut end = machine.take(core, step, now);
            runner.step(id);
            (steps, last) = (steps + 1, now);
            // The next call has begun, and has yet to take a step.
            if runner.last_call(id).steps == 0 {
                times.push(end - starts[core]);
                end += random.u64(..=2 * work_ns);
                starts[core] = end;
            }
            clocks.push(Reverse((end + PAUSE_NS * runner.take_pauses(id), id)));
        }
        times.sort_unstable();
        let per_call = |total: u64| total as f64 / times.len() as f64;
        println!(
            "| {} | {cores} | {work_ns} | {:.0} | {:.1} | {:.0} | {} |",
            S::NAME,
            per_call(steps),
            per_call(machine.transfers),
            per_call(last),
            times[times.len() * 999 / 1_000],
        );
    });
}

fn main() {
    println!("A simulation, with {TRANSFER_NS} ns to move a cache line.\n");
    println!("| Queue | Cores | Mean work, ns | Steps | Lines moved | ns per call | p99.9, ns |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (cores, work_ns) in [(2, 0), (8, 0), (64, 0), (64, 10_000)] {
        estimate::<BoundedQueue<u64>>(cores, work_ns);
        estimate::<AddingRing>(cores, work_ns);
    }
}
