//! Stress tests of right and broken structures. Each fault yields at its weak point, so that it
//! shows on any number of cores.

use crossbeam_queue::ArrayQueue;
use seniorobj_check::models::{Register, RegisterOp, RegisterOutput};
use seniorobj_check::stress::{Failure, FailureKind, Stress, Subject};
use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

type Line = Mutex<VecDeque<u32>>;

fn queue_with(pop: fn(&Line) -> Option<u32>) -> Subject<Line, VecDeque<u32>> {
    Subject::new(Line::default, VecDeque::new())
        .operation_with(
            "push",
            1..,
            |queue, n| queue.lock().unwrap().push_back(n),
            VecDeque::push_back,
        )
        .operation("pop", pop, VecDeque::pop_front)
}

/// Each call of the report, without its times and its argument.
fn calls(failure: &Failure) -> Vec<String> {
    let report = failure.to_string();
    let rows = report.lines().filter(|line| line.starts_with("  time"));
    let call =
        |row: &str| row.rsplit("  ").next().unwrap().split(['(', ' ']).next().unwrap().to_owned();
    rows.map(call).collect()
}

#[test]
fn a_bounded_queue_passes() {
    let push = |model: &mut VecDeque<u8>, n| (model.len() < 2).then(|| model.push_back(n)).ok_or(n);
    let queue = Subject::new(|| ArrayQueue::new(2), VecDeque::new())
        .operation_with("push", 0..3, ArrayQueue::push, push)
        .operation("pop", ArrayQueue::pop, VecDeque::pop_front);
    Stress::new().scenarios(30).run(&queue).unwrap();
}

#[test]
fn a_race_is_found_and_shrunk() {
    let racy = queue_with(|queue| {
        let front = queue.lock().unwrap().front().copied()?;
        thread::yield_now();
        queue.lock().unwrap().pop_front();
        Some(front)
    });
    let failure = Stress::new().run(&racy).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::NotLinearizable);
    assert!(calls(&failure).len() <= 4 && failure.to_string().contains("thread 2"), "{failure}");
}

#[test]
fn a_fault_that_needs_no_threads_is_shown_without_them_and_by_its_seed() {
    let backwards = queue_with(|queue| queue.lock().unwrap().pop_back());
    let failure = Stress::new().threads(1).seed(7).run(&backwards).unwrap_err();
    assert_eq!(calls(&failure), ["push", "push", "pop"], "{failure}");
    assert!(
        !failure.to_string().contains("thread")
            && failure.to_string().ends_with(&format!(".seed({})", failure.seed()))
    );
    assert_eq!(
        Stress::new().threads(1).seed(failure.seed()).scenarios(1).run(&backwards),
        Err(failure)
    );
}

#[test]
fn a_panic_is_a_finding() {
    let careless = queue_with(|queue| {
        let front = queue.lock().unwrap().pop_front();
        Some(front.expect("never empty"))
    });
    let failure = Stress::new().run(&careless).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Panic);
    assert!(failure.to_string().starts_with("panic in a call: never empty"), "{failure}");
    assert_eq!(calls(&failure), ["pop"]);

    let unbuildable =
        Subject::new(|| -> () { panic!("no memory") }, ()).operation("idle", |()| (), |()| ());
    let failure = Stress::new().run(&unbuildable).unwrap_err();
    assert!(
        failure.to_string().starts_with("panic in the constructor or the destructor: no memory")
    );
}

#[test]
fn a_panic_in_every_destructor_is_a_finding_with_the_calls_that_led_to_it() {
    #[derive(Default)]
    struct Leaky(AtomicU32);

    impl Drop for Leaky {
        fn drop(&mut self) {
            assert!(*self.0.get_mut() == 0, "still lent");
        }
    }

    let lend = |leaky: &Leaky| _ = leaky.0.fetch_add(1, SeqCst);
    let leaky = Subject::new(Leaky::default, ()).operation("lend", lend, |()| ());
    let failure = Stress::new().run(&leaky).unwrap_err();
    let report = failure.to_string();
    assert!(report.starts_with("panic in the constructor or the destructor: still lent"));
    assert_eq!(calls(&failure), ["lend"], "{report}");
}

#[test]
fn a_hang_is_a_finding() {
    let sleepy = queue_with(|queue| {
        let front = queue.lock().unwrap().pop_front();
        front.or_else(|| {
            loop {
                thread::park()
            }
        })
    });
    let failure = Stress::new().timeout(Duration::from_secs(1)).run(&sleepy).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Hang);
    assert!(failure.to_string().contains("pop (outcome unknown)"), "{failure}");
}

#[test]
fn a_model_serves_as_well_as_code() {
    use {RegisterOp::*, RegisterOutput::*};
    let inputs = [Read, Write(0), Cas { expected: 0, new: 1 }];
    let run = |scenarios, swap: fn(&AtomicU32, u32, u32) -> bool| {
        let apply = move |cell: &AtomicU32, input: &_| match *input {
            Write(new) => (cell.store(new, SeqCst), Written).1,
            Cas { expected, new } => Swapped(swap(cell, expected, new)),
            _ => Value(cell.load(SeqCst)),
        };
        Stress::new().scenarios(scenarios).run_model(
            AtomicU32::default,
            &Register::new(0),
            inputs,
            apply,
        )
    };
    run(30, |cell, expected, new| cell.compare_exchange(expected, new, SeqCst, SeqCst).is_ok())
        .unwrap();
    let torn = run(400, |cell, expected, new| {
        let matches = cell.load(SeqCst) == expected;
        thread::yield_now();
        matches.then(|| cell.store(new, SeqCst)).is_some()
    });
    assert_eq!(torn.unwrap_err().kind(), FailureKind::NotLinearizable);
}
