//! A thread that is frozen at any step holds a bounded amount, which goes once it has gone on.

use std::rc::Rc;

use seniorobj::{Patience, SeniorObj, TxBox, TxVec};
use seniorobj_collections::{HashMap, PriorityQueue};
use seniorobj_harness::items::{self, Item, Payload, Verbatim, Words};
use seniorobj_harness::quarantine::live_blocks;

use crate::support::with_every_count;

/// Freezes `victim` at each of its steps, and checks that rounds of `write` then stop adding memory.
/// After it has gone on, writes alone must leave no more than `resident` items.
fn stays_bounded<C: 'static>(
    name: &str,
    make: impl Fn(Patience) -> C,
    victim: fn(&C),
    write: fn(&C, u32),
    resident: usize,
) {
    for patience in [Patience::DEFAULT, Patience::ZERO] {
        with_every_count(&format!("{name} frozen at {patience:?}"), |runner, steps| {
            let collection = Rc::new(make(patience));
            let frozen = runner.spawn_call({
                let collection = collection.clone();
                move || victim(&collection)
            });
            let is_under_way = runner.steps(frozen, steps);
            let most_blocks = |rounds| {
                let after_round = |round| {
                    write(&collection, round);
                    live_blocks()
                };
                (0..rounds).map(after_round).max().expect("there are rounds")
            };
            let (early, late) = (most_blocks(6), most_blocks(24));
            assert!(late <= early + 4, "{early} blocks grew to {late}");
            runner.finish(frozen);
            most_blocks(2);
            assert_eq!(items::alive(), resident);
            is_under_way
        });
    }
}

type Map<V> = HashMap<u64, V, Verbatim>;

fn map<V: Payload>(patience: Patience) -> Map<V> {
    let map = HashMap::with_hasher(Verbatim::default()).with_patience(patience);
    map.insert(0, V::new(0));
    map
}

fn rewrite<V: Payload>(map: &Map<V>, round: u32) {
    map.remove(&0);
    map.insert(0, V::new(round));
    map.upsert(0, move |_| V::new(round));
}

#[test]
fn in_a_map() {
    type Call = fn(&Map<Item>);
    let calls: [(&str, Call); 5] = [
        ("get", |map| _ = map.get(&0).map(|item| item.value().value())),
        ("iter", |map| map.iter().for_each(|item| _ = item.value().value())),
        ("insert", |map| _ = map.insert(0, Item::new(1))),
        ("upsert", |map| _ = map.upsert(0, |_| Item::new(1))),
        ("remove", |map| _ = map.remove(&0)),
    ];
    for (name, call) in calls {
        stays_bounded(name, map, call, rewrite, 1);
    }
}

/// Values without a destructor go through bins, and their boxes are used again.
#[test]
fn in_a_map_of_plain_values() {
    type Plain = Words<2>;
    let read = |map: &Map<Plain>| _ = map.get(&0).map(|words| words.value().value());
    stays_bounded("get", map, read, rewrite, 0);
    stays_bounded(
        "inserts",
        map,
        |map| (0..3).for_each(|n| _ = map.insert(0, Plain::new(n))),
        rewrite,
        0,
    );
}

/// A frozen search holds every bucket and array that its shard retires, so the shard stops shrinking.
#[test]
fn in_a_map_that_grows_and_shrinks() {
    use seniorobj_harness::items::Key;

    fn key(name: u32) -> Key {
        Key { name: Item::new(name), hash: 0 }
    }
    let make = |patience| HashMap::<Key, (), Verbatim>::default().with_patience(patience);
    let swell = |map: &HashMap<Key, (), Verbatim>, _| {
        (0..9).for_each(|name| _ = map.insert(key(name), ()));
        map.clear();
        map.shrink_to_fit();
    };
    stays_bounded("get", make, |map| (0..2).for_each(|name| _ = map.get(&key(name))), swell, 0);
}

#[test]
fn in_a_priority_queue() {
    let make = |patience| PriorityQueue::from_iter((0..3).map(Item::new)).with_patience(patience);
    let exchange = |queue: &PriorityQueue<Item>, round| {
        queue.push(Item::new(round));
        queue.pop();
    };
    stays_bounded(
        "a push and a pop",
        make,
        |queue| _ = (queue.push(Item::new(9)), queue.pop()),
        exchange,
        3,
    );
    stays_bounded("peek", make, |queue| _ = queue.peek(), exchange, 3);
}

#[test]
fn in_an_object() {
    type Object = SeniorObj<([TxBox<Item>; 2], TxVec<TxBox<Item>>)>;
    fn write(object: &Object, round: u32) {
        object.apply(move |([front, back], nested), tx| {
            back.replace(tx, Item::new(round))?;
            front.swap(tx, back)?;
            nested.push(tx, TxBox::new(Item::new(round)))
        });
        object.apply(move |(_, nested), tx| {
            nested.pop(tx)?.expect("it was pushed").replace(tx, Item::new(round)).map(drop)
        });
    }
    let make = |patience| {
        SeniorObj::new(([0, 1].map(|n| TxBox::new(Item::new(n))), TxVec::new()))
            .with_patience(patience)
    };
    stays_bounded("apply", make, |object| write(object, 0), write, 2);
}

/// These cells lie outside the state's own bytes, so they might be inside the box that was opened.
#[test]
fn in_an_object_that_swaps_cells_on_the_heap() {
    fn write(object: &SeniorObj<Vec<TxBox<Item>>>, round: u32) {
        object.apply(move |cells, tx| {
            cells[0].replace(tx, Item::new(round))?;
            cells[0].swap(tx, &cells[1])
        });
    }
    let make = |patience| {
        SeniorObj::new([0, 1].map(|n| TxBox::new(Item::new(n))).into()).with_patience(patience)
    };
    stays_bounded("apply", make, |object| write(object, 0), write, 2);
}
