//! The original log of Ben-David, Blelloch and Wei, with one commit per access, against ours.

use std::sync::Arc;
use std::thread;

use seniorobj::Patience;
use seniorobj::internal::testing::Access;
use seniorobj_bench_support::subjects::{PerAccessQueue, Pool};
use seniorobj_check::models::{self, CollectionOp, CollectionOutput};
use seniorobj_check::{Recorder, assert_linearizable};
use seniorobj_collections::Queue;
use seniorobj_harness::paper::Milestone::{Served, Serving};
use seniorobj_harness::paper::bounds::{Bounds, RESERVATION_STEPS, Reading, Thunk};
use seniorobj_harness::paper::{Engine, Protocol, Stage, Watch, perform};
use seniorobj_harness::runner::{Setup, call, simulate};

use crate::support::{assert_pool, strategies};

/// The longer thunk: it visits its room, allocates, loads and makes two stores. It captures where its
/// closure is, returns what any closure does, and leaves the engine's own log empty.
const PUSH: Thunk = Thunk { captured: 2, result: 9, body: 3 + 2 + 3 + 2 * 5, stores: 0 };

fn per_access(watch: &Watch) -> Engine {
    Engine::pool(watch, PerAccessQueue::default(), PerAccessQueue::push, PerAccessQueue::pop)
}

/// Finishes every call, and checks its result, its bounds, and that our queue agrees.
fn check(stage: &Stage<'_>, protocol: Protocol) {
    stage.finish_all();
    assert_pool(stage, &models::Queue::new());

    let service = PUSH.service() + 2 * RESERVATION_STEPS;
    for cost in stage.calls().map(|id| stage.cost(id)) {
        let readings = Bounds::of(protocol, stage.contention()).readings(&cost);
        readings.into_iter().for_each(Reading::check);
        Reading::new("service steps", cost.counts.service_steps, cost.helped * service).check();
    }

    let ours = Queue::new();
    let order = stage.tenures().to_vec();
    for holder in order {
        let id = stage.calls().find(|&id| stage.holder(id) == holder).unwrap();
        if Engine::pushes(id.0 as u64) {
            ours.push(id.0 as u64);
        } else {
            assert_eq!(stage.output(id), ours.pop(), "the logs disagree on {id:?}");
        }
    }
}

#[test]
fn it_agrees_with_our_log_and_keeps_the_bounds_under_random_schedules() {
    for protocol in Protocol::SHIPPED {
        for at_once in [2, 3, 8] {
            for (name, mut strategy) in strategies(0..12) {
                perform(&format!("{name}, {at_once} at once"), protocol, per_access, |stage, _| {
                    stage.run(&mut *strategy, 60, at_once);
                    check(stage, protocol);
                });
            }
        }
    }
}

#[test]
fn a_run_that_stops_at_any_step_and_resumes_late_changes_nothing() {
    let protocol = Protocol::Minimum;
    for (earlier, pause) in (0..5).flat_map(|calls| (0..PUSH.service()).map(move |at| (calls, at)))
    {
        let name = format!("{earlier} earlier calls, a pause after {pause} steps");
        perform(&name, protocol, per_access, |stage, _| {
            (0..earlier).for_each(|_| stage.finish(stage.invoke()));
            let [x, late] = stage.arrivals();
            stage.reach(x, Serving);
            stage.reach(late, Serving);
            stage.steps_before(late, pause, Served);
            stage.finish(x);
            (0..10).for_each(|_| stage.finish(stage.invoke()));
            stage.finish(late);
            (0..20).for_each(|_| stage.finish(stage.invoke()));
            check(stage, protocol);
        });
    }
}

/// The CASes of one push and one pop that meet no other call.
fn cas_count<P: Pool<u64>>(make: impl FnOnce() -> P + 'static) -> usize {
    simulate(Setup::named("one thread"), |runner| {
        let id = runner.spawn(move || {
            let queue = make();
            for item in 0..4 {
                queue.push(item);
                queue.pop();
            }
            call(|| {
                queue.push(4);
                assert_eq!(queue.pop(), Some(4));
            });
        });
        runner.run_until(id, |_| !runner.calls(id).is_empty());
        let mut count = 0;
        runner.run_until(id, |next| {
            let has_ended = runner.last_call(id).ended.is_some();
            count += usize::from(!has_ended && next.access == Access::Cas);
            has_ended
        });
        count
    })
}

#[test]
fn committing_once_takes_fewer_cas_steps() {
    let per_access = cas_count(PerAccessQueue::default);
    let ticketed = cas_count(|| Queue::new().with_patience(Patience::ZERO));
    let first_try = cas_count(|| Queue::new().with_patience(Patience::tries(1)));
    println!("CASes: {per_access} per access, {ticketed} with a ticket, {first_try} without");
    assert!(first_try < ticketed && ticketed < per_access);
}

#[test]
fn real_threads_see_a_queue_and_every_item_is_dropped_once() {
    let (queue, recorder, alive) = (PerAccessQueue::default(), Recorder::new(), Arc::new(()));
    thread::scope(|threads| {
        for first in [0, 100_000, 200_000] {
            let (queue, alive, mut log) = (&queue, &alive, recorder.process());
            threads.spawn(move || {
                for number in first..first + 10_000 {
                    if Engine::pushes(number) {
                        log.record(CollectionOp::Push(number), || {
                            queue.push((number, Arc::clone(alive)));
                            CollectionOutput::Pushed
                        });
                    } else {
                        let pop = || CollectionOutput::Value(queue.pop().map(|item| item.0));
                        log.record(CollectionOp::Pop, pop);
                    }
                }
            });
        }
    });
    assert_linearizable(&models::Queue::new(), &recorder.finish());
    drop(queue);
    assert_eq!(Arc::strong_count(&alive), 1);
}
