//! The engine on real threads, with one of them stopped at a known point inside its closure.

use std::panic::catch_unwind;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Barrier};
use std::thread::{self, ThreadId};

use seniorobj::{Patience, SeniorObj, Stale, Tx, TxBox, TxCell};

type Counter = TxCell<u64>;

/// Stops the first run that reaches it until `open` has been passed, and lets later runs through.
struct Gate {
    reached: AtomicBool,
    stopped: Barrier,
    open: Barrier,
}

impl Gate {
    fn pass(&self) {
        if !self.reached.swap(true, SeqCst) {
            self.stopped.wait();
            self.open.wait();
        }
    }
}

/// Stops a thread in the middle of `closure`, runs `meanwhile`, and lets it go on.
fn with_stopped_caller<S: Sync, R: Send + 'static>(
    object: &SeniorObj<S>,
    closure: impl for<'s> Fn(&'s S, &mut Tx<'s>, &Gate) -> Result<R, Stale> + Send + Sync + 'static,
    meanwhile: impl FnOnce(),
) -> thread::Result<R> {
    let (stopped, open) = (Barrier::new(2), Barrier::new(2));
    let gate = Arc::new(Gate { reached: AtomicBool::new(false), stopped, open });
    thread::scope(|threads| {
        let theirs = Arc::clone(&gate);
        let caller = threads.spawn(|| object.apply(move |state, tx| closure(state, tx, &theirs)));
        gate.stopped.wait();
        let outcome = catch_unwind(std::panic::AssertUnwindSafe(meanwhile));
        gate.open.wait();
        let result = caller.join();
        outcome.unwrap();
        result
    })
}

fn add_ten<'s>(count: &'s Counter, tx: &mut Tx<'s>, gate: &Gate) -> Result<(u64, ThreadId), Stale> {
    let seen = tx.load(count)?;
    gate.pass();
    // Ignoring the error must not let a stale run count.
    let _ = tx.store(count, seen + 10);
    Ok((seen, thread::current().id()))
}

fn increment(counter: &SeniorObj<Counter>) -> u64 {
    counter.apply(|count, tx| tx.update(count, |n| n + 1))
}

#[test]
fn a_stopped_ticket_holder_is_helped_and_gets_the_helpers_result() {
    let counter = SeniorObj::new(Counter::new(0)).with_patience(Patience::ZERO);
    let result = with_stopped_caller(&counter, add_ten, || assert_eq!(increment(&counter), 11));
    assert_eq!(result.unwrap(), (0, thread::current().id()));
    assert_eq!(increment(&counter), 12);
}

#[test]
fn a_stopped_try_holds_nothing_and_runs_again() {
    let counter = SeniorObj::new(Counter::new(0));
    let result = with_stopped_caller(&counter, add_ten, || assert_eq!(increment(&counter), 1));
    assert_eq!(result.unwrap().0, 1);
    assert_eq!(increment(&counter), 12);
}

#[test]
fn a_panic_on_a_helper_reaches_the_caller_and_changes_nothing() {
    let counter = SeniorObj::new(Counter::new(0)).with_patience(Patience::ZERO);
    let panic = with_stopped_caller::<_, ()>(
        &counter,
        |count, tx, gate| {
            tx.store(count, 100)?;
            gate.pass();
            std::panic::resume_unwind(Box::new(thread::current().id()))
        },
        || assert_eq!(increment(&counter), 1),
    );
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&thread::current().id()));
}

#[test]
fn a_late_run_can_still_read_what_it_loaded() {
    for patience in [Patience::DEFAULT, Patience::ZERO] {
        let first = Arc::new(());
        let cell = SeniorObj::new(TxBox::new(Arc::clone(&first))).with_patience(patience);
        let finished = with_stopped_caller(
            &cell,
            |cell, tx, gate| {
                let value = cell.get(tx)?;
                gate.pass();
                Ok(Arc::strong_count(value))
            },
            || {
                for _ in 0..1_000 {
                    cell.apply(|cell, tx| cell.replace(tx, Arc::new(())).map(drop));
                }
                cell.reclaim();
                assert_eq!(Arc::strong_count(&first), 2);
            },
        );
        assert!(finished.is_ok());
        drop(cell);
        assert_eq!(Arc::strong_count(&first), 1);
    }
}
