//! Runs one scenario on a batch of new structures.
//!
//! Starting a thread takes far longer than a call, so the threads go through the whole batch and
//! meet at each structure. All of the structure's code runs on threads that can be abandoned.

use super::scenario::Scenario;
use crate::history::History;
use crate::recorder::{ProcessLog, Recorder};
use fastrand::Rng;
use std::any::Any;
use std::hint::{black_box, spin_loop};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

const BATCH: usize = 50;

/// How long a thread waits for company, which on a busy machine may not be running.
const LONGEST_WAIT: Duration = Duration::from_micros(100);
/// Threads leave their meeting up to this many cycles apart, so that different steps collide.
const MOST_DELAY: u32 = 256;
/// How long the other threads get to finish after a panic, which may have left them stuck.
const AFTER_A_PANIC: Duration = Duration::from_millis(50);
/// The wait for progress is split, so that a pause of the whole process is not taken for a hang.
const LOOKS: u32 = 8;

/// The structure under test.
pub(super) struct Target<S, I, O> {
    pub new: Arc<dyn Fn() -> S + Send + Sync>,
    pub apply: Arc<Apply<S, I, O>>,
}

pub(super) type Apply<S, I, O> = dyn Fn(&S, &I) -> O + Send + Sync;

pub(super) enum Outcome<I, O> {
    Finished(Vec<History<I, O>>),
    /// The history has no pending call if the constructor or the destructor was to blame.
    Panicked(History<I, O>, String),
    Hung(History<I, O>),
}

/// The index of a structure, and the message of a panic in it.
type Panic = (usize, String);

struct Batch<S, I, O> {
    target: Target<S, I, O>,
    scenario: Scenario<I>,
    /// How many threads can run at once.
    company: usize,
    /// The threads that have come to each structure. None of these counters orders anything, or it
    /// could hide a missing ordering in the structure.
    arrivals: Vec<AtomicUsize>,
    progress: Arc<AtomicUsize>,
    has_panicked: AtomicBool,
    panics: Sender<Panic>,
}

impl<S: Sync + 'static, I: Clone + Send + Sync + 'static, O: Clone + Send + 'static>
    Target<S, I, O>
{
    /// It is a hang if no thread gets anywhere for `patience`.
    pub fn race(
        &self,
        scenario: &Scenario<I>,
        cores: usize,
        patience: Duration,
        seed: u64,
    ) -> Outcome<I, O> {
        let recorders: Vec<_> = (0..BATCH).map(|_| Recorder::new()).collect();
        let logs =
            scenario.scripts().map(|_| recorders.iter().map(Recorder::process).collect()).collect();
        let (panics, news) = mpsc::channel();
        let progress = Arc::new(AtomicUsize::new(0));
        let batch = Batch {
            target: Target { new: Arc::clone(&self.new), apply: Arc::clone(&self.apply) },
            scenario: scenario.clone(),
            company: scenario.threads.len().min(cores),
            arrivals: (0..BATCH).map(|_| AtomicUsize::new(0)).collect(),
            progress: Arc::clone(&progress),
            has_panicked: AtomicBool::new(false),
            panics,
        };
        let conductor = thread::spawn(move || batch.conduct(logs, seed));

        let mut histories = recorders.into_iter().map(Recorder::finish);
        let (mut progress_seen, mut idle_looks) = (0, 0);
        while idle_looks < LOOKS {
            match news.recv_timeout(patience / LOOKS) {
                Err(RecvTimeoutError::Disconnected) => {
                    // It panics only if it cannot start a thread.
                    conductor.join().unwrap_or_else(|payload| resume_unwind(payload));
                    return Outcome::Finished(histories.collect());
                }
                Ok((index, message)) => {
                    while news.recv_timeout(AFTER_A_PANIC).is_ok() {}
                    return Outcome::Panicked(histories.nth(index).unwrap_or_default(), message);
                }
                Err(RecvTimeoutError::Timeout) => {
                    let before = std::mem::replace(&mut progress_seen, progress.load(Relaxed));
                    idle_looks = if before == progress_seen { idle_looks + 1 } else { 0 };
                }
            }
        }
        // A later structure may be stuck only for want of a thread that is stuck in the first.
        Outcome::Hung(histories.find(has_pending_call).unwrap_or_default())
    }
}

impl<S: Sync, I: Clone + Send + Sync, O: Clone + Send> Batch<S, I, O> {
    /// `logs` has a list for each script, with a log for each structure.
    fn conduct(&self, mut logs: Vec<Vec<ProcessLog<I, O>>>, seed: u64) {
        let structures: Vec<_> =
            (0..BATCH).map_while(|_| self.guarded(BATCH, &*self.target.new)).collect();
        let [before, threads @ .., after] = &mut logs[..] else {
            unreachable!("a scenario has both")
        };
        self.play(&self.scenario.before, &structures, before, |_| {});
        thread::scope(|scope| {
            let mut seeds = Rng::with_seed(seed);
            for (calls, logs) in self.scenario.threads.iter().zip(threads) {
                let (mut rng, structures) = (seeds.fork(), &structures);
                scope.spawn(move || {
                    self.play(calls, structures, logs, |index| self.meet(index, &mut rng))
                });
            }
        });
        self.play(&self.scenario.after, &structures, after, |_| {});
        // After a panic the rest are forgotten, since their destructors might panic too, or worse.
        for (index, structure) in structures.into_iter().map(ManuallyDrop::new).enumerate() {
            self.guarded(index, || drop(ManuallyDrop::into_inner(structure)));
        }
    }

    /// Makes `calls` on each structure in turn.
    fn play(
        &self,
        calls: &[I],
        structures: &[S],
        logs: &mut [ProcessLog<I, O>],
        mut wait: impl FnMut(usize),
    ) {
        for (index, (structure, log)) in structures.iter().zip(logs).enumerate() {
            self.guarded(index, || {
                wait(index);
                for call in calls {
                    log.record(call.clone(), || (self.target.apply)(structure, call));
                }
            });
        }
    }

    fn meet(&self, index: usize, rng: &mut Rng) {
        let (arrivals, since) = (&self.arrivals[index], Instant::now());
        arrivals.fetch_add(1, Relaxed);
        while arrivals.load(Relaxed) < self.company && since.elapsed() < LONGEST_WAIT {
            spin_loop();
        }
        (0..rng.u32(..MOST_DELAY)).for_each(|cycle| _ = black_box(cycle));
    }

    /// Runs `task` unless something has panicked, and reports it if `task` does.
    fn guarded<R>(&self, index: usize, task: impl FnOnce() -> R) -> Option<R> {
        if self.has_panicked.load(Relaxed) {
            return None;
        }
        let outcome = catch_unwind(AssertUnwindSafe(task)).inspect_err(|payload| {
            self.has_panicked.store(true, Relaxed);
            // Nobody listens after a hang.
            _ = self.panics.send((index, message(&**payload)));
        });
        self.progress.fetch_add(1, Relaxed);
        outcome.ok()
    }
}

pub(super) fn has_pending_call<I, O>(history: &History<I, O>) -> bool {
    history.operations().iter().any(|op| op.returned().is_none())
}

fn message(payload: &(dyn Any + Send)) -> String {
    let text = payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(payload.downcast_ref::<&str>().copied());
    text.unwrap_or("a value that is no string").into()
}
