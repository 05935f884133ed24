//! Memory outlives every thread that can still reach it, and no longer.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use seniorobj::internal::testing::Event;
use seniorobj::{Patience, SeniorObj};
use seniorobj_collections::{Equivalent, HashMap, Queue};
use seniorobj_harness::items::{self, Item, Key, Payload, Verbatim, Words};
use seniorobj_harness::quarantine::live_blocks;
use seniorobj_harness::runner::pause;
use seniorobj_harness::scenario::{Op, Plan, Scenario};
use seniorobj_harness::subjects::linear::{Kind, Layout};
use seniorobj_harness::subjects::{Linear, LinearVerb};

use crate::support::{move_the_clock, seeded, seeds, stall_at_every_step, with_every_count};

/// A key that tells when it has been compared.
struct Sought(Key, Rc<Cell<bool>>);

impl Hash for Sought {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl Equivalent<Key> for Sought {
    fn equivalent(&self, key: &Key) -> bool {
        self.1.set(true);
        self.0 == *key
    }
}

/// The entry that a remover shows to helpers has left the map before they reserve. Only the
/// remover's guard holds it until then, and that goes while a helper is still comparing its key.
#[test]
fn a_helper_that_reserved_later_may_read_what_the_caller_guarded() {
    let key = |name| Key { name: Item::new(name), hash: 0 };
    with_every_count("a helper stalled", |runner, steps| {
        let map = HashMap::with_hasher(Verbatim::default()).with_patience(Patience::ZERO);
        let map = Rc::new(map);
        map.insert(key(1), Item::new(10));
        let is_found = Rc::new(Cell::new(false));
        let [remover, helper] = [true, false].map(|removes| {
            let (map, sought) = (map.clone(), Sought(key(1), is_found.clone()));
            runner.spawn_call(move || match removes {
                true => drop(map.remove(&sought)),
                false => drop(map.insert(key(2), Item::new(20))),
            })
        });
        runner.run_until(remover, |_| is_found.get());
        map.insert(key(1), Item::new(11));
        move_the_clock(runner);
        runner.run_until_event(remover, |event| matches!(event, Event::Serving(_)));

        let is_under_way = runner.steps(helper, steps);
        runner.finish(remover);
        map.reclaim();
        runner.finish(helper);
        assert!(map.get(&key(1)).is_none());
        is_under_way
    });
}

#[test]
fn a_published_closure_outlives_its_call_while_a_helper_runs_it() {
    with_every_count("a helper stalled", |runner, steps| {
        let object = Rc::new(SeniorObj::new(()).with_patience(Patience::ZERO));
        let [caller, helper] = [1, 2].map(|value| {
            let (object, captured) = (object.clone(), Item::new(value));
            runner.spawn_call(move || {
                let found = object.apply(move |(), _| {
                    pause();
                    Ok(captured.value())
                });
                assert_eq!(found, value);
            })
        });
        runner.run_until_event(caller, |event| matches!(event, Event::Serving(_)));
        let is_under_way = runner.steps(helper, steps);
        runner.finish(caller);
        object.reclaim();
        runner.finish(helper);
        object.reclaim();
        assert_eq!(items::alive(), 0);
        is_under_way
    });
}

#[test]
fn a_late_helper_never_runs_one_calls_code_on_the_next_calls_data() {
    with_every_count("a helper stalled", |runner, steps| {
        let object = Rc::new(SeniorObj::new(()).with_patience(Patience::ZERO));
        let [caller, helper] = [(); 2].map(|()| {
            let object = object.clone();
            runner.spawn_call(move || {
                // Two types of closure, and each would find the other's capture damaged.
                let (item, words) = (Item::new(1), Words::<1>::new(1_000));
                assert_eq!(object.apply(move |(), _| Ok(item.value())), 1);
                assert_eq!(object.apply(move |(), _| Ok(words.value())), 1_000);
            })
        });
        runner.run_until_event(caller, |event| matches!(event, Event::Serving(_)));
        let is_under_way = runner.steps(helper, steps);
        runner.run_until_event(caller, |event| event == Event::Drawn);
        runner.finish(helper);
        runner.finish(caller);
        is_under_way
    });
}

#[test]
fn a_queue_does_not_grow_while_a_thread_is_frozen_in_it() {
    with_every_count("a push frozen", |runner, steps| {
        let queue = Rc::new(Queue::new().with_patience(Patience::ZERO));
        let pusher = runner.spawn_call({
            let queue = queue.clone();
            move || queue.push(Words::<1>::new(0))
        });
        let is_under_way = runner.steps(pusher, steps);
        let churn = |laps| {
            for _ in 0..laps {
                queue.push_batch([Words::new(1); 32]);
                queue.pop_batch(queue.len() - 1, &mut Vec::new());
            }
            live_blocks()
        };
        assert_eq!(churn(8), churn(32));
        is_under_way
    });
}

#[test]
fn a_pop_does_not_free_the_buffer_that_a_peek_is_copying() {
    use LinearVerb::{ForcePush, Peek, Pop, PopBatch};
    for seed in seeds(18) {
        let kind = [Kind::Queue, Kind::Bounded, Kind::Stack][seed as usize / 6 % 3];
        let subject = Linear { kind, layout: Layout::CopyBox, len: 2, worn: 0, room: 0 };
        let churn = [Op::new(ForcePush, 0), Op::new(Pop, 0), Op::new(PopBatch, 2)].repeat(4);
        let threads = vec![vec![Op::new(Peek, 0)], churn];
        let plan = Plan::Bytes(if seed % 2 == 0 { vec![0, u8::MAX] } else { Vec::new() });
        let scenario = Scenario { subject, threads, at_once: 2, plan, ..seeded(seed) };
        stall_at_every_step(&scenario, seed, |_| None);
    }
}
