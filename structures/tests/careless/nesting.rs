//! Callbacks that use other objects, or their own.

use std::cmp::Ordering;
use std::sync::{Arc, Weak};

use seniorobj_collections::*;

use crate::bags::{blocks, collections, drain};
use crate::support::*;

type Counter = SeniorObj<TxCell<u32>>;

fn counter(patience: Patience) -> Arc<Counter> {
    Arc::new(Counter::default().with_patience(patience))
}

/// Counts in the first object from a closure that counts in the next, and so on.
///
/// The closures hold the objects weakly, or one left as garbage could keep its own object alive.
fn count_along(chain: &[Weak<Counter>]) {
    let Some((first, rest)) = chain.split_first() else { return };
    let rest = rest.to_vec();
    first.upgrade().unwrap().apply(move |count, tx| {
        tx.update(count, |n| n + 1)?;
        stall();
        count_along(&rest);
        Ok(())
    });
}

fn read(counter: &Counter) -> u32 {
    counter.apply(|count, tx| tx.load(count))
}

#[test]
fn a_closure_may_use_any_other_collection() {
    at_each_patience(|patience| {
        for (name, bag) in collections(patience).into_iter().chain(blocks(patience)) {
            let (map, runs) =
                (CollidingMap::default().with_patience(patience), Arc::new(Queue::new()));
            let call = || {
                let (bag, runs) = (Arc::clone(&bag), Arc::clone(&runs));
                map.upsert((), move |count| {
                    stall();
                    bag.put(0);
                    runs.push(());
                    count.map_or(1, |n| n + 1)
                });
            };
            in_crowd(|_| (0..25).for_each(|_| call()));
            assert_eq!(map.get(&()).as_deref(), Some(&(THREADS * 25)), "{name}");
            overtaken(call, call);
            assert_eq!(drain(&*bag), runs.len(), "{name}: one use per run");
        }
    });
}

#[test]
fn nesting_may_go_deeper_than_a_threads_records() {
    at_each_patience(|patience| {
        let counters = Vec::from_iter((0..20).map(|_| counter(patience)));
        let chain = Vec::from_iter(counters.iter().map(Arc::downgrade));
        count_along(&chain);
        assert!(counters.iter().all(|counter| read(counter) == 1));
        in_crowd(|_| (0..5).for_each(|_| count_along(&chain[..6])));
        assert_eq!(read(&counters[0]), 1 + THREADS * 5);
    });
}

#[test]
fn a_cycle_of_objects_panics() {
    at_each_patience(|patience| {
        for length in [1, 2, 7] {
            let counters = Vec::from_iter((0..length).map(|_| counter(patience)));
            let cycle = Vec::from_iter(counters.iter().chain(&counters[..1]).map(Arc::downgrade));
            assert_panics("cycle", "alone", || count_along(&cycle));
            let rival = || counters[0].apply(|count, tx| tx.store(count, 0));
            assert_panics("cycle", "helped", || overtaken(rival, || count_along(&cycle)));
            assert!(counters.iter().all(|counter| read(counter) == 0));
        }
    });
}

#[test]
fn opposite_orders_panic_rather_than_hang() {
    at_each_patience(|patience| {
        let counters = [counter(patience), counter(patience)];
        let count_in =
            |order: [usize; 2]| count_along(&order.map(|n| Arc::downgrade(&counters[n])));
        assert_panics("cycle", "crossed", || overtaken(|| count_in([1, 0]), || count_in([0, 1])));
    });
}

#[test]
fn a_maps_closure_may_read_the_map_but_not_write() {
    type Call = fn(&HashMap<u32, u32>);
    let writes: [(&str, Call); 4] = [
        ("the same key", |map| drop(map.insert(0, 9))),
        ("another key", |map| drop(map.upsert(77, |_| 9))),
        ("remove", |map| drop(map.remove(&1))),
        ("clear", HashMap::clear),
    ];
    at_each_patience(|patience| {
        let map = Arc::new(HashMap::from([(0, 0), (1, 1)]).with_patience(patience));
        let within = |call: Call| {
            let same = Arc::downgrade(&map);
            map.update(0, move |n| {
                call(&same.upgrade().unwrap());
                n + 1
            })
        };
        for (case, write) in writes {
            assert_panics("cycle", case, || within(write));
        }
        let read = within(|map| assert_eq!((*map.get(&1).unwrap(), map.iter().count()), (1, 2)));
        assert_eq!(read.as_deref(), Some(&1));
        // These two run outside the lock.
        map.get_or_insert_with(2, || *map.upsert(3, |_| 3));
        map.retain(|key, _| map.remove(key).is_some());
        assert!(map.is_empty());
    });
}

#[test]
fn an_ord_that_uses_its_own_queue_panics() {
    #[derive(Clone)]
    struct Nosy(Weak<PriorityQueue<Nosy>>);
    impl Ord for Nosy {
        fn cmp(&self, _: &Self) -> Ordering {
            self.0.upgrade().unwrap().pop();
            Ordering::Equal
        }
    }
    impl PartialOrd for Nosy {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }
    impl PartialEq for Nosy {
        fn eq(&self, other: &Self) -> bool {
            self.cmp(other).is_eq()
        }
    }
    impl Eq for Nosy {}

    at_each_patience(|patience| {
        let queue = Arc::new(PriorityQueue::new().with_patience(patience));
        let push = || queue.push(Nosy(Arc::downgrade(&queue)));
        push();
        assert_panics("cycle", "push", push);
        assert_eq!(queue.len(), 1);
    });
}
