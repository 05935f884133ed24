//! The recorder, on real threads.

use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Queue};
use seniorobj_check::{Recorder, assert_linearizable};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Barrier, Mutex, mpsc};
use std::thread;

/// The tickets are `Relaxed`, so only the recorder's own ordering can make this hold.
#[test]
fn a_reported_order_is_a_true_one() {
    let (tickets, recorder) = (AtomicU64::new(0), Recorder::new());
    thread::scope(|scope| {
        for _ in 0..4 {
            let (tickets, mut log) = (&tickets, recorder.process());
            scope.spawn(move || {
                (0..20_000).for_each(|_| _ = log.record((), || tickets.fetch_add(1, Relaxed)))
            });
        }
    });
    let mut by_ticket = recorder.finish().operations().to_vec();
    assert_eq!(by_ticket.len(), 80_000);
    by_ticket.sort_by_key(|op| op.output().copied());
    let mut latest_start = 0;
    for op in by_ticket {
        latest_start = op.called().max(latest_start);
        assert!(
            op.returned().unwrap() > latest_start,
            "{op:?} returned before an earlier ticket's call"
        );
    }
}

#[test]
fn calls_in_sequence_are_ordered_and_simultaneous_ones_are_not() {
    let (barrier, recorder) = (Barrier::new(2), Recorder::new());
    let mut main = recorder.process();
    main.record("before", || ());
    thread::scope(|scope| {
        scope.spawn(|| recorder.process().record("theirs", || _ = barrier.wait()));
        main.record("mine", || _ = barrier.wait());
    });
    let history = recorder.finish();
    let [before, mine, theirs] = history.operations() else { panic!("{history:?}") };
    assert!(before.returned() < Some(mine.called().min(theirs.called())));
    assert!(mine.returned().min(theirs.returned()) > Some(mine.called().max(theirs.called())));
}

#[test]
fn a_stuck_call_and_a_panicking_one_are_pending() {
    let recorder = Recorder::new();
    let ((entered, has_entered), (release, is_released)) = (mpsc::channel(), mpsc::channel());
    let mut log = recorder.process();
    let stuck = thread::spawn(move || {
        log.record(Push(1), || {
            entered.send(()).unwrap();
            is_released.recv().unwrap()
        })
    });
    has_entered.recv().unwrap();
    let mut log = recorder.process();
    assert!(catch_unwind(AssertUnwindSafe(|| log.record(Push(2), || panic!("planted")))).is_err());
    log.record(Pop, || Value(Some(1)));

    let history = recorder.finish();
    let pending: Vec<_> = history.operations().iter().map(|op| op.returned().is_none()).collect();
    assert_eq!(pending, [true, true, false]);
    assert_linearizable(&Queue::new(), &history);
    release.send(Pushed).unwrap();
    assert_eq!(stuck.join().unwrap(), Pushed);
}

#[test]
fn finishing_while_threads_run_gives_a_linearizable_history() {
    let (queue, recorder) = (Arc::new(Mutex::new(VecDeque::new())), Recorder::new());
    let warmed_up = Arc::new(Barrier::new(4));
    let spawn = |thread: u32| {
        let (queue, warmed_up, mut log) =
            (Arc::clone(&queue), Arc::clone(&warmed_up), recorder.process());
        thread::spawn(move || {
            for round in 0..3000 {
                if round == 500 {
                    warmed_up.wait();
                }
                let value = 3 * round + thread;
                log.record(Push(value), || {
                    queue.lock().unwrap().push_back(value);
                    Pushed
                });
                log.record(Pop, || Value(queue.lock().unwrap().pop_front()));
            }
        })
    };
    let threads = [0, 1, 2].map(spawn);
    warmed_up.wait();
    let history = recorder.finish();
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    assert!(history.operations().len() >= 3000);
    assert_linearizable(&Queue::new(), &history);
}
