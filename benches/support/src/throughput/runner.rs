//! Starts pinned threads on a workload, stops them and counts what they did.

use std::marker::PhantomData;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Barrier, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use core_affinity::CoreId;
use crossbeam_utils::CachePadded;

use super::workload::Workload;
use super::{Latencies, Meter};

/// Steps between two looks at the stop condition.
const STRIDE: usize = 16;

/// When a run ends.
#[derive(Clone, Copy)]
pub enum Stop {
    /// After this time.
    After(Duration),
    /// When each thread has done its share of this many operations.
    Operations(u64),
}

/// What all threads of a run did together.
pub struct Outcome {
    /// Items pushed or popped, or calls on a map.
    pub operations: u64,
    /// From the first thread's start to the last one's end.
    pub elapsed: Duration,
    /// The time of each call, if the meter took it.
    pub latencies: Option<Latencies>,
}

impl Outcome {
    /// Wall-clock time over the operations of all threads: the inverse of throughput.
    pub fn nanos_per_operation(&self) -> f64 {
        self.elapsed.as_nanos() as f64 / self.operations as f64
    }
}

/// A filled collection with its workload, ready for any number of runs.
pub trait Trial {
    /// Runs the workload on new threads.
    fn run(&self, threads: usize, stop: Stop) -> Outcome;
}

/// Pins this thread, where the system allows it. Consecutive indexes get different cores.
pub fn pin_to_core(index: usize) {
    // Read once, before any pinning narrows the set.
    static CORES: LazyLock<Vec<CoreId>> =
        LazyLock::new(|| core_affinity::get_core_ids().unwrap_or_default());
    if !CORES.is_empty() {
        core_affinity::set_for_current(CORES[index % CORES.len()]);
    }
}

struct Metered<W, M>(W, PhantomData<fn() -> M>);

pub(super) fn trial<M: Meter>(workload: impl Workload) -> Box<dyn Trial> {
    Box::new(Metered::<_, M>(workload, PhantomData))
}

impl<W: Workload, M: Meter> Trial for Metered<W, M> {
    fn run(&self, threads: usize, stop: Stop) -> Outcome {
        run_threads(threads, stop, &|index, gate| {
            let mut step = self.0.worker::<M>(index);
            let mut meter = M::default();
            let mut operations = 0;
            gate.start.wait();
            let start = Instant::now();
            while operations < gate.quota && !gate.stop.load(Relaxed) {
                for _ in 0..STRIDE {
                    operations += step(&mut meter);
                }
            }
            let end = Instant::now();
            Shift { start, end, operations, latencies: meter.into_latencies() }
        })
    }
}

struct Gate {
    start: Barrier,
    stop: CachePadded<AtomicBool>,
    quota: u64,
}

/// One thread's part of a run.
struct Shift {
    start: Instant,
    end: Instant,
    operations: u64,
    latencies: Option<Latencies>,
}

impl Shift {
    fn merge(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            operations: self.operations + other.operations,
            latencies: self.latencies.zip(other.latencies).map(|(a, b)| a + b),
        }
    }
}

fn run_threads(
    threads: usize,
    stop: Stop,
    work: &(dyn Fn(usize, &Gate) -> Shift + Sync),
) -> Outcome {
    let gate = &Gate {
        start: Barrier::new(threads + 1),
        stop: CachePadded::default(),
        quota: match stop {
            Stop::After(_) => u64::MAX,
            Stop::Operations(total) => total.div_ceil(threads as u64),
        },
    };
    let all = thread::scope(|scope| {
        let spawn = |index| {
            scope.spawn(move || {
                pin_to_core(index);
                work(index, gate)
            })
        };
        let workers: Vec<_> = (0..threads).map(spawn).collect();
        gate.start.wait();
        if let Stop::After(time) = stop {
            thread::sleep(time);
            gate.stop.store(true, Relaxed);
        }
        let shifts = workers.into_iter().map(|worker| worker.join().expect("a worker panicked"));
        shifts.reduce(Shift::merge).expect("at least one thread")
    });
    Outcome { operations: all.operations, elapsed: all.end - all.start, latencies: all.latencies }
}
