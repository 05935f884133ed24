//! The corners of the argument in the engine's `protection` module, each with a thread stopped at
//! every step while the value that it may be reading is taken out.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use seniorobj::{SeniorLock, SeniorObj, TxBox};
use seniorobj_collections::{HashMap, Ref};
use seniorobj_harness::items::{self, Item, Key, Payload, Verbatim};
use seniorobj_harness::runner::{Runner, ThreadId, pause};

use crate::support::{move_the_clock, with_every_count};

type Map = HashMap<Key, Item, Verbatim>;

fn key(name: u32) -> Key {
    Key { name: Item::new(name), hash: 0 }
}

fn spawn_on<C: 'static>(
    runner: &Runner,
    shared: &Rc<C>,
    call: impl FnOnce(&C) + 'static,
) -> ThreadId {
    let shared = shared.clone();
    runner.spawn_call(move || call(&shared))
}

fn read_slowly(item: &Item) -> u32 {
    pause();
    item.value()
}

fn get(map: &Map) {
    read_slowly(&map.get(&key(0)).expect("the key is never absent"));
}

/// A reader that retried would never get to its value.
#[test]
fn a_read_ends_although_its_entry_is_replaced_after_every_step() {
    with_every_count("replacements", |runner, quiet_steps| {
        let map = Rc::new(Map::from_iter([(key(0), Item::new(0))]));
        let reader = spawn_on(runner, &map, get);
        let is_under_way = runner.steps(reader, quiet_steps);
        while runner.step(reader) {
            map.insert(key(0), Item::new(1));
            assert!(runner.last_call(reader).steps < 60, "the reader is being led on");
        }
        is_under_way
    });
}

/// The first replacement makes the reader ask. The thread that answers it stops at every step, and
/// wakes when the reader is asking again, about the same link.
#[test]
fn a_late_answer_is_not_taken_for_the_next_request() {
    for lead in 15..32 {
        with_every_count("an answer stalled", |runner, steps| {
            let map = Rc::new(Map::from_iter([(key(0), Item::new(0))]));
            let reader = spawn_on(runner, &map, |map| (0..2).for_each(|_| get(map)));
            let harass = |steps| {
                for _ in 0..steps {
                    map.insert(key(0), Item::new(1));
                    runner.step(reader);
                }
            };
            harass(lead);
            let answerer = spawn_on(runner, &map, |map| _ = map.insert(key(0), Item::new(2)));
            let is_under_way = runner.steps(answerer, steps);
            harass(27);
            runner.finish(answerer);
            harass(2);
            is_under_way
        });
    }
}

#[test]
fn a_value_that_a_reader_held_is_dropped_by_its_remover_or_the_next_write() {
    with_every_count("a reader stalled", |runner, steps| {
        let map = Rc::new(Map::from_iter([(key(0), Item::new(0))]));
        let reader = spawn_on(runner, &map, get);
        let is_under_way = runner.steps(reader, steps);
        let (held, unheld) = (map.insert(key(0), Item::new(1)), map.insert(key(0), Item::new(2)));
        runner.finish(reader);
        drop((held, unheld));
        assert_eq!(items::alive(), 2, "only the entry in the map is left");
        is_under_way
    });
}

#[test]
fn a_reader_that_tries_to_unwrap_keeps_the_value_from_its_remover() {
    with_every_count("an unwrapping stalled", |runner, steps| {
        let map = Rc::new(Map::from_iter([(key(0), Item::new(0))]));
        let is_guarded = Rc::new(Cell::new(false));
        let reader = spawn_on(runner, &map, {
            let is_guarded = is_guarded.clone();
            move |map| {
                let entry = map.get(&key(0)).expect("it is removed later");
                is_guarded.set(true);
                Ref::try_unwrap(entry)
                    .map_or_else(|entry| read_slowly(&entry), |(_, item)| item.value());
            }
        });
        runner.run_until(reader, |_| is_guarded.get());
        let removed = map.remove(&key(0));
        let is_under_way = runner.steps(reader, steps);
        drop(removed);
        runner.finish(reader);
        is_under_way
    });
}

/// The new holder is younger than the stalled run, but has the box that the run is reading.
#[test]
fn a_box_that_is_swapped_into_a_younger_one_outlives_its_reader() {
    with_every_count("a reader stalled", |runner, steps| {
        let object = Rc::new(SeniorObj::new((TxBox::new(Item::new(1)), TxBox::new(None))));
        let reader = spawn_on(runner, &object, |object| {
            object.apply(|(cell, _), tx| Ok(read_slowly(cell.get(tx)?)));
        });
        let is_under_way = runner.steps(reader, steps);
        move_the_clock(runner);
        object.apply(|(cell, holder), tx| {
            holder.replace(tx, Some(TxBox::new(Item::new(2))))?;
            holder.get(tx)?.as_ref().expect("it was just filled").swap(tx, cell)
        });
        object.apply(|(_, holder), tx| holder.replace(tx, None).map(drop));
        is_under_way
    });
}

#[test]
fn a_box_that_is_swapped_into_another_state_outlives_its_reader() {
    with_every_count("a reader stalled", |runner, steps| {
        let shared = Rc::new((SeniorLock::new(), Arc::new(TxBox::new(Item::new(1)))));
        let reader = spawn_on(runner, &shared, |(lock, cell)| {
            lock.run(cell, |cell, tx| Ok(read_slowly(cell.get(tx)?)));
        });
        let is_under_way = runner.steps(reader, steps);
        move_the_clock(runner);
        let both = Arc::new((shared.1.clone(), TxBox::new(Item::new(2))));
        shared.0.run(&both, |(cell, other), tx| cell.swap(tx, other));
        drop(both);
        is_under_way
    });
}

/// The cell comes into the state outside the lock, after the stalled run has reserved.
#[test]
fn a_cell_that_appears_during_a_run_is_covered_by_it() {
    for lead in 8..24 {
        with_every_count("a reader stalled", |runner, steps| {
            let late = Arc::new(OnceLock::<TxBox<Item>>::new());
            let object = Rc::new(SeniorObj::new(late.clone()));
            let reader = spawn_on(runner, &object, |object| {
                object.apply(|late, tx| {
                    (0..16).for_each(|_| pause());
                    late.get().map_or(Ok(0), |cell| Ok(read_slowly(cell.get(tx)?)))
                });
            });
            runner.steps(reader, lead);
            move_the_clock(runner);
            late.get_or_init(|| TxBox::new(Item::new(1)));
            let is_under_way = runner.steps(reader, steps);
            object.apply(|late, tx| {
                late.get().expect("it is set").replace(tx, Item::new(2)).map(drop)
            });
            is_under_way
        });
    }
}
