//! A value that nobody else is reading is dropped at once, by the thread that took it out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use seniorobj_collections::*;

use crate::rivals::*;
use crate::witness::{Value, Witness};

const NONE: [u32; 0] = [];

fn map_of(witness: &Witness, keys: u32, patience: Patience) -> HashMap<u32, Value> {
    HashMap::from_iter((0..keys).map(|key| (key, witness.value(key)))).with_patience(patience)
}

#[test]
fn every_write_of_a_map_drops_what_it_takes_out() {
    type Write = fn(&HashMap<u32, Value>, Value);
    let writes: [(&str, Write); 9] = [
        ("insert", |map, new| _ = map.insert(0, new)),
        ("remove", |map, _| _ = map.remove(&0)),
        ("remove_if", |map, _| _ = map.remove_if(&0, |_, _| true)),
        ("update", |map, new| _ = map.update(0, move |_| new.clone())),
        ("upsert", |map, new| _ = map.upsert(0, move |_| new.clone())),
        ("compute", |map, _| _ = map.compute(0, |_| Operation::<_, ()>::Remove)),
        ("retain", |map, _| map.retain(|_, _| false)),
        ("clear", |map, _| map.clear()),
        ("try_unwrap", |map, _| _ = Ref::try_unwrap(map.remove(&0).unwrap()).ok().unwrap()),
    ];
    at_each_patience(|patience| {
        for (name, write) in writes {
            let witness = Witness::default();
            let map = map_of(&witness, 1, patience);
            write(&map, Witness::default().value(1));
            assert_eq!(witness.dropped_here(), [0], "{name}");
        }
    });
}

#[test]
fn a_removed_value_lasts_as_long_as_the_ref_that_the_write_returned() {
    at_each_patience(|patience| {
        let witness = Witness::default();
        let map = map_of(&witness, 2, patience);
        let (first, reader, second) = (map.remove(&0), map.get(&1), map.remove(&1));
        map.reclaim();
        drop(reader);
        assert_eq!(witness.dropped_here(), NONE);
        drop((first, second));
        assert_eq!(witness.dropped_here(), [0, 1]);
    });
}

#[test]
fn what_a_reader_held_up_goes_with_the_next_write_or_reclaim_on_any_thread() {
    let finders: [fn(&HashMap<u32, Value>); 2] =
        [HashMap::reclaim, |map| _ = map.insert(99, Witness::default().value(0))];
    at_each_patience(|patience| {
        for find in finders {
            let witness = Witness::default();
            let map = map_of(&witness, 1, patience);
            let reader = map.get(&0);
            thread::scope(|threads| _ = threads.spawn(|| _ = map.remove(&0)));
            find(&map);
            drop(reader);
            assert_eq!((map.get(&0).is_none(), map.iter().count() <= 1), (true, true));
            assert_eq!(witness.dropped_here(), NONE, "a reader ran a destructor");
            find(&map);
            assert_eq!(witness.dropped_here(), [0]);
        }
    });
}

#[test]
fn what_a_stalled_call_held_up_goes_with_the_first_write_after_it() {
    for writes_meanwhile in 0..20 {
        let witness = Witness::default();
        let object = SeniorObj::new((TxBox::new(witness.value(0)), TxCell::new(0)));
        let write = || _ = object.apply(|(_, count), tx| tx.update(count, |n| n + 1));
        let rival = || {
            object.apply(|(cell, _), tx| cell.replace(tx, Witness::default().value(1)).map(drop));
            (0..writes_meanwhile).for_each(|_| write());
        };
        let is_first_run = Arc::new(AtomicBool::new(true));
        let only_read =
            move |_: &_, _: &mut Tx<'_>| Ok(is_first_run.swap(false, Relaxed) && stall());
        overtaken(rival, || object.apply(only_read));
        assert_eq!(witness.dropped_here(), NONE);
        write();
        assert_eq!(witness.dropped_here(), [0], "after {writes_meanwhile} writes");
    }
}

#[test]
fn held_refs_keep_only_their_own_entries() {
    const KEYS: u32 = 2_000;
    let witness = Witness::default();
    let map = map_of(&witness, KEYS, Patience::DEFAULT);
    let held = Vec::from_iter(map.iter().filter(|entry| entry.number % 2 == 0));
    map.clear();
    map.reclaim();
    let dropped = witness.dropped_here();
    assert!(dropped.len() == held.len() && dropped.iter().all(|number| number % 2 == 1));
    assert!(held.iter().all(|entry| entry.number == *entry.key()));
    drop(held);
    map.reclaim();
    assert_eq!(witness.dropped_here().len(), KEYS as usize / 2);
}

#[test]
fn a_paused_iterator_keeps_one_bucket() {
    let witness = Witness::default();
    let map = map_of(&witness, 2_000, Patience::DEFAULT);
    let mut entries = map.iter();
    entries.nth(500);
    map.clear();
    assert!(witness.dropped_here().len() > 2_000 - 40);
}

#[test]
fn readers_of_other_keys_delay_nothing() {
    let (witness, is_done) = (Witness::default(), AtomicBool::new(false));
    let map = map_of(&witness, 1, Patience::DEFAULT);
    thread::scope(|threads| {
        threads.spawn(|| {
            while !is_done.load(Relaxed) {
                map.get(&0);
            }
        });
        let is_prompt = |key| {
            map.insert(key, witness.value(key));
            map.remove(&key);
            witness.has_dropped(key)
        };
        // A search looks at the entries that share its bucket and tag, so one key in 2,048 may wait.
        let late = (1..1_000).filter(|&key| !is_prompt(key)).count();
        is_done.store(true, Relaxed);
        assert!(late < 10, "{late} were late");
    });
}

#[test]
fn a_pop_drops_the_original() {
    at_each_patience(|patience| {
        let witness = Witness::default();
        let queue =
            PriorityQueue::from_iter([1, 2].map(|n| witness.value(n))).with_patience(patience);
        let (top, popped) = (queue.peek(), queue.pop());
        assert_eq!((top == popped, witness.dropped_here()), (true, vec![2]));
    });
}

#[test]
fn a_call_drops_the_boxes_that_it_retires_and_its_closure() {
    at_each_patience(|patience| {
        let witness = Witness::default();
        let state =
            (TxBox::new(witness.value(0)), TxVec::from_iter((1..300).map(|n| witness.value(n))));
        let (object, captured) =
            (SeniorObj::new(state).with_patience(patience), witness.value(300));
        object.apply(move |(boxed, items), tx| {
            while items.pop(tx)?.is_some() {}
            boxed.replace(tx, captured.clone()).map(drop)
        });
        assert_eq!(witness.dropped_here().len(), 301);

        let (lock, state) = (SeniorLock::new().with_patience(patience), Arc::new(witness.value(0)));
        lock.run(&state, |_, _| Ok(()));
        assert_eq!(Arc::strong_count(&state), 1);
    });
}

#[test]
fn what_a_helper_took_out_is_dropped_by_the_caller() {
    at_each_patience(|patience| {
        let witness = Witness::default();
        let object =
            SeniorObj::new((TxBox::new(witness.value(0)), TxCell::new(0))).with_patience(patience);
        let rival = || _ = object.apply(|(_, count), tx| tx.update(count, |n| n + 1));
        let call = || {
            object.apply(|(cell, _), tx| {
                stall();
                cell.replace(tx, Witness::default().value(1)).map(drop)
            });
        };
        overtaken(rival, call);
        assert_eq!(witness.dropped_here(), [0]);

        let map = CollidingMap::from_iter([(0, witness.value(0))]).with_patience(patience);
        let rival = || _ = map.insert(1, Witness::default().value(1));
        overtaken(rival, || _ = map.remove_if(&0, |_, _| stall() | true));
        assert_eq!(witness.dropped_here(), [0]);
    });
}

/// A `Ref` has no destructor that needs its map, as in the first release.
#[test]
fn a_ref_may_be_dropped_after_its_map() {
    let witness = Witness::default();
    {
        let map = map_of(&witness, 12, Patience::DEFAULT);
        let _readers = Vec::from_iter(map.iter());
        let _removers = [map.remove(&0), map.insert(12, witness.value(12)), map.remove(&12)];
        let _iterator = map.keys();
        let moved = Box::new(map);
        drop(moved);
        assert_eq!(witness.dropped_here().len(), 11, "all but what was handed out");
    }
    assert_eq!(witness.dropped_here(), [0, 12]);
}

#[test]
fn try_unwrap_succeeds_for_the_last_ref_of_an_entry_that_has_left() {
    fn check<V: Send + Sync + Clone + 'static>(value: V, patience: Patience) {
        let map = HashMap::new().with_patience(patience);
        for key in 0..200 {
            let value = value.clone();
            let reader = map.upsert(key, move |_| value.clone());
            let reader = Ref::try_unwrap(reader).err().expect("it is in the map");
            let remover =
                Ref::try_unwrap(map.remove(&key).unwrap()).err().expect("it has a reader");
            let (first, last) = if key % 2 == 0 { (reader, remover) } else { (remover, reader) };
            drop(first);
            assert_eq!(Ref::try_unwrap(last).ok().map(|(key, _)| key), Some(key));
        }
    }
    at_each_patience(|patience| {
        check(7_u64, patience);
        check([7_u64; 32], patience);
        check(String::from("seven"), patience);
    });
}
