//! Runs lists of operations on a [`Subject`] under a schedule, and checks all that can be checked.
//!
//! ```
//! use seniorobj_harness::scenario::{Op, Scenario, Stall};
//! use seniorobj_harness::subjects::{Priority, PriorityVerb::*};
//!
//! let threads = vec![vec![Op::new(Push, 7)], vec![Op::new(Pop, 0); 2]];
//! let mut scenario = Scenario::new(Priority { len: 1 }, threads);
//! scenario.stalls.push(Stall { thread: 0, after: 60, length: None });
//! assert_eq!(scenario.run("a frozen push").disturbances, 1);
//! ```

mod bound;
mod drive;
mod generate;
mod judge;
mod stage;

use std::panic::{AssertUnwindSafe, catch_unwind};

use seniorobj::Patience;
use seniorobj::internal::testing::{Minimum, Stamp};

use crate::runner::{BackendChoice, CallCounts, Schedule, Setup, panic_message, simulate};
use crate::subjects::Subject;
use crate::{items, quarantine};

/// One operation in a thread's list.
#[derive(Clone, Copy, Debug)]
pub struct Op<V> {
    /// What to do.
    pub verb: V,
    /// What to do it with.
    pub argument: u8,
    /// Which of the scenario's objects to do it to.
    pub object: u8,
}

impl<V> Op<V> {
    /// An operation on the first object.
    pub fn new(verb: V, argument: u8) -> Self {
        Self { verb, argument, object: 0 }
    }
}

/// Who takes each step, among the threads that are not stalled.
#[derive(Clone, Debug)]
pub enum Plan {
    /// A strategy and its seed.
    Seeded(Schedule, u64),
    /// See [`FromBytes`](crate::runner::FromBytes).
    Bytes(Vec<u8>),
    /// The oldest thread takes this many steps whenever another has made a whole call.
    Starving(u8),
}

/// Stops a thread for a while.
#[derive(Clone, Copy, Debug)]
pub struct Stall {
    /// Which thread.
    pub thread: usize,
    /// How many steps it takes first.
    pub after: u64,
    /// How many steps the others take meanwhile. With `None` the thread stays frozen until they
    /// have all finished and the objects have been inspected.
    pub length: Option<u64>,
}

/// Makes a call from a signal handler.
#[derive(Clone, Copy, Debug)]
pub struct Signal<V> {
    /// On which thread.
    pub thread: usize,
    /// How many steps that thread takes first, those of earlier handlers included.
    pub after: u64,
    /// The call.
    pub op: Op<V>,
}

/// Everything that decides one execution.
#[derive(Clone, Debug)]
pub struct Scenario<S: Subject> {
    /// What each object is.
    pub subject: S,
    /// How many objects there are.
    pub objects: u8,
    /// Their patience.
    pub patience: Patience,
    /// Their candidate protocol, which is one of those that ship.
    pub backend: BackendChoice,
    /// What each thread does.
    pub threads: Vec<Vec<Op<S::Verb>>>,
    /// How many threads are alive at once. Each of the rest starts when another has ended.
    pub at_once: usize,
    /// How many idle threads take the first seats.
    pub bystanders: usize,
    /// See [`Setup::taken_lanes`].
    pub taken_lanes: usize,
    /// After how many calls each thread gives up its seat, and goes on as a destructor would.
    pub exit_after: Option<usize>,
    /// Whether an object is moved, and every other time rebuilt, whenever its last call returns.
    pub moving: bool,
    /// If given, every record's sequence, and the tickets of every lock that can be reached, start
    /// this far below their limits.
    pub headroom: Option<u64>,
    /// The schedule.
    pub plan: Plan,
    /// Threads that stop.
    pub stalls: Vec<Stall>,
    /// Threads that are interrupted.
    pub signals: Vec<Signal<S::Verb>>,
    /// Whether a history passes if a short search cannot decide it. Many pushes that overlap have
    /// too many orders to try, and a fuzzer is sure to find them.
    pub may_be_undecided: bool,
}

/// What happened, for a test to make sure that it got what it was after.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// Each thread's calls.
    pub calls: Vec<Vec<CallCounts>>,
    /// How many stalls and signals came before their thread had finished.
    pub disturbances: usize,
    /// How many times an object was moved while threads were alive.
    pub moves: usize,
}

impl<S: Subject> Scenario<S> {
    /// One object with no patience, and threads that take turns undisturbed.
    pub fn new(subject: S, threads: Vec<Vec<Op<S::Verb>>>) -> Self {
        Self {
            subject,
            objects: 1,
            patience: Patience::ZERO,
            backend: BackendChoice::Mask,
            at_once: threads.len(),
            threads,
            bystanders: 0,
            taken_lanes: 0,
            exit_after: None,
            moving: false,
            headroom: None,
            plan: Plan::Bytes(Vec::new()),
            stalls: Vec::new(),
            signals: Vec::new(),
            may_be_undecided: false,
        }
    }

    /// Runs and checks it.
    ///
    /// # Panics
    ///
    /// With `name` and the scenario, if the history is not linearizable, a call exceeds its step
    /// bound, an item is not dropped exactly once, or memory is used after it is freed or leaks.
    #[track_caller]
    pub fn run(&self, name: &str) -> Report {
        let checked = catch_unwind(AssertUnwindSafe(|| {
            let (report, leaked) = self.run_once(name);
            // Tables that are filled on first use look like a leak, but only once. Without the
            // quarantine nothing is counted, and the number is never above zero.
            let leaked = if leaked > 0 { self.run_once(name).1 } else { 0 };
            assert!(leaked <= 0, "{leaked} blocks of memory were leaked");
            report
        }));
        checked.unwrap_or_else(|payload| {
            let message = panic_message(&*payload);
            let cause = message.strip_prefix(&format!("{name}: ")).unwrap_or(message);
            panic!("{name}: {cause}\n{self:?}")
        })
    }

    /// The report, and how many blocks are left allocated besides its own.
    fn run_once(&self, name: &str) -> (Report, isize) {
        let before = quarantine::live_blocks();
        let first_sequence = self.headroom.map_or(0, |room| (1 << Stamp::SEQUENCE_BITS) - 1 - room);
        let setup = Setup {
            first_sequence,
            taken_lanes: self.taken_lanes,
            ..Setup::named(name).on(self.backend.clone())
        };
        let (records, report) = items::audit(|| simulate(setup, |runner| drive::run(self, runner)));
        bound::check(self, &records, &report);
        judge::check(self, records);
        let left = quarantine::live_blocks() - before;
        let own = report.calls.iter().map(Vec::capacity).chain([report.calls.capacity()]);
        let own = own.filter(|&capacity| capacity > 0).count() as isize;
        (report, left - own)
    }

    fn first_ticket(&self) -> Option<u64> {
        let is_mask = matches!(self.backend, BackendChoice::Mask);
        self.headroom.map(|room| if is_mask { u64::MAX - room } else { Minimum::ERA - 1 - room })
    }
}
