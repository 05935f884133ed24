//! Records the calls of real threads.
//!
//! The clock is one counter. A return adds to it with `Release` and a call reads it with
//! `Acquire`. Call B is stamped after call A only if B's read saw A's addition or a later one.
//! All writes to the counter are additions, so they continue A's release sequence, and everything
//! A did *happens before* everything B does. The order is thus true in the language's memory
//! model, on any hardware.
//!
//! Nothing weaker will do. With `Relaxed`, or with a wall clock, A's last store may still be
//! unseen when B begins at a later time, and a correct structure would be blamed. Nothing more is
//! added: a call's start publishes nothing and its return acquires nothing, so the recorder never
//! synchronises calls that it reports as overlapping.

use crate::{History, ProcessId};
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Keeps one thread's writes off the cache lines that others use.
#[derive(Default)]
#[repr(align(128))]
struct Padded<T>(T);

struct Entry<I, O> {
    input: I,
    called: u64,
    returned: Option<(O, u64)>,
}

/// Only its own thread locks a log until `finish`, so the lock orders nothing between callers.
/// It is there so that `finish` can read the log of a thread that is stuck in a call.
type Log<I, O> = Arc<Padded<Mutex<Vec<Entry<I, O>>>>>;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Builds a [`History`] from calls on real threads.
///
/// It reports one call as before another only if the first *happens before* the second, so it
/// never invents an order. Threads share one counter, read when a call begins and incremented when
/// it returns. That synchronises the calls it orders and no others. A bug that needs a store to
/// stay unseen after its call has returned is hidden; use a memory-model checker for those.
///
/// ```
/// use seniorobj_check::models::{Register, RegisterOp::*, RegisterOutput::*};
/// use seniorobj_check::{Recorder, assert_linearizable};
/// use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
///
/// let cell = AtomicU32::new(0);
/// let recorder = Recorder::new();
/// std::thread::scope(|scope| {
///     scope.spawn(|| {
///         recorder.process().record(Write(1), || {
///             cell.store(1, SeqCst);
///             Written
///         })
///     });
///     scope.spawn(|| recorder.process().record(Read, || Value(cell.load(SeqCst))));
/// });
/// assert_linearizable(&Register::new(0), &recorder.finish());
/// ```
pub struct Recorder<I, O> {
    returns: Arc<Padded<AtomicU64>>,
    logs: Mutex<Vec<Log<I, O>>>,
}

impl<I, O> Recorder<I, O> {
    /// A recorder with no processes.
    pub fn new() -> Self {
        Self { returns: Arc::default(), logs: Mutex::default() }
    }

    /// A log for one more thread. Processes are numbered from 0 in the order of these calls.
    ///
    /// This takes a lock that all threads share, so call it once a thread, before the test begins.
    pub fn process(&self) -> ProcessLog<I, O> {
        let log = Log::default();
        let mut logs = lock(&self.logs);
        logs.push(Arc::clone(&log));
        ProcessLog { id: ProcessId(logs.len() - 1), returns: Arc::clone(&self.returns), log }
    }

    /// Everything recorded so far.
    ///
    /// It waits for no call. One that is still running, is stuck or has panicked is pending in
    /// the history, and later ones are left out.
    pub fn finish(self) -> History<I, O> {
        let logs = lock(&self.logs);
        // Holding all at once gives a consistent cut: no result in it stems from a call outside it.
        let mut held: Vec<_> = logs.iter().map(|log| lock(&log.0)).collect();
        let mut history = History::new();
        for (process, entries) in held.iter_mut().enumerate() {
            for Entry { input, called, returned } in std::mem::take(&mut **entries) {
                let id = history.add_pending(ProcessId(process), input, called);
                if let Some((output, at)) = returned {
                    history.end(id, Some(output), at);
                }
            }
        }
        history
    }
}

impl<I, O> Default for Recorder<I, O> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I, O> fmt::Debug for Recorder<I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recorder")
            .field("processes", &lock(&self.logs).len())
            .finish_non_exhaustive()
    }
}

/// One thread's share of a [`Recorder`]. It does not borrow the recorder, so it can move to any
/// thread.
///
/// ```
/// use seniorobj_check::Recorder;
///
/// let recorder = Recorder::new();
/// let mut log = recorder.process();
/// assert_eq!(log.record("2 + 2", || 2 + 2), 4);
/// assert_eq!(recorder.finish().operations()[0].process(), log.id());
/// ```
pub struct ProcessLog<I, O> {
    id: ProcessId,
    returns: Arc<Padded<AtomicU64>>,
    log: Log<I, O>,
}

impl<I, O> ProcessLog<I, O> {
    /// The process that this log's calls belong to.
    pub fn id(&self) -> ProcessId {
        self.id
    }

    /// Runs `call`, records it as `input`, and hands back its output.
    pub fn record(&mut self, input: I, call: impl FnOnce() -> O) -> O
    where
        O: Clone,
    {
        // Starts get even times and returns odd ones, so a return is before a start exactly when
        // the start counted it.
        {
            let mut entries = lock(&self.log.0);
            // Growing the log first keeps that time out of the call's interval.
            entries.reserve(1);
            // Acquire: pairs with the Release below, in every call counted.
            let called = 2 * self.returns.0.load(Ordering::Acquire);
            entries.push(Entry { input, called, returned: None });
        }
        let output = call();
        // Release: pairs with the Acquire above, in every call that counts this one.
        let returned = 2 * self.returns.0.fetch_add(1, Ordering::Release) + 1;

        let kept = output.clone();
        // The log is empty if `finish` took it during the call.
        if let Some(entry) = lock(&self.log.0).last_mut() {
            entry.returned = Some((kept, returned));
        }
        output
    }
}

impl<I, O> fmt::Debug for ProcessLog<I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProcessLog").field("id", &self.id).finish_non_exhaustive()
    }
}
