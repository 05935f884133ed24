//! Capacities out of range, and traits and iterators that panic or lie.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use seniorobj_collections::*;

use crate::item::{Factory, Fault, IMMUNE, Item};
use crate::support::*;

#[test]
fn a_bad_capacity_panics() {
    let cases: [(&str, fn()); 12] = [
        ("largest reserve", || drop(Queue::<u8>::with_capacity(usize::MAX))),
        ("huge reserve", || drop(Queue::<u8>::with_capacity(usize::MAX / 8))),
        ("largest stack", || drop(Stack::<u8>::with_capacity(usize::MAX))),
        ("largest stack of large items", || drop(Stack::<[u8; 99]>::with_capacity(usize::MAX))),
        ("zero", || drop(BoundedQueue::<u8>::new(0))),
        ("largest queue", || drop(BoundedQueue::<u8>::new(usize::MAX))),
        ("largest queue of large items", || drop(BoundedQueue::<[u8; 99]>::new(usize::MAX / 2))),
        ("largest keyed queue", || drop(KeyedQueue::<u8, u8>::with_capacity(usize::MAX))),
        ("huge keyed queue", || drop(KeyedQueue::<u8, [u8; 99]>::with_capacity(usize::MAX / 8))),
        ("largest map", || drop(HashMap::<u8, u8>::with_capacity(usize::MAX))),
        ("huge map", || drop(HashMap::<u8, u8>::with_capacity(usize::MAX / 8))),
        ("with a hasher", || {
            drop(CollidingMap::<u8, u8>::with_capacity_and_hasher(usize::MAX, <_>::default()));
        }),
    ];
    for (case, make) in cases {
        assert_panics("capacity", case, make);
    }
}

type Map = CollidingMap<Item, u32>;
type MapCall = fn(&Map, Item);

#[test]
fn a_panic_in_hash_or_eq_leaves_the_map_unchanged() {
    // Present keys come last in their bucket, so that finding them compares other keys.
    let (present, absent) = (4, 9);
    let calls: [(&str, u32, MapCall); 9] = [
        ("insert", absent, |map, key| drop(map.insert(key, 9))),
        ("replace", present, |map, key| drop(map.insert(key, 9))),
        ("try_insert", absent, |map, key| drop(map.try_insert(key, 9))),
        ("get_or_insert_with", absent, |map, key| drop(map.get_or_insert_with(key, || 9))),
        ("update", present, |map, key| drop(map.update(key, |_| 9))),
        ("upsert", absent, |map, key| drop(map.upsert(key, |_| 9))),
        ("remove", present, |map, key| drop(map.remove(&key))),
        ("remove_if", present, |map, key| drop(map.remove_if(&key, |_, _| true))),
        ("get", present, |map, key| drop(map.get(&key))),
    ];
    at_each_patience(|patience| {
        for fault in [Fault::Hash, Fault::Compare, Fault::CompareOnHelper] {
            let has_helpers = |name| name != "get" || fault != Fault::CompareOnHelper;
            for (name, key, call) in calls.into_iter().filter(|call| has_helpers(call.0)) {
                let (factory, case) = (Factory::default(), format!("{name}, {fault:?}"));
                let mut map = Map::default().with_patience(patience);
                map.extend([IMMUNE, 1, 2, 3, 4].map(|n| (factory.item(n), n)));
                factory.set_fault(fault);
                let rival = || drop(map.insert(factory.item(IMMUNE), IMMUNE));
                assert_panics("boom", &case, || overtaken(rival, || call(&map, factory.item(key))));
                factory.set_fault(Fault::None);
                assert!(map.insert(factory.item(5), 5).is_none(), "{case}");
                assert_eq!(map.len(), 6, "{case}");
                assert_eq!(sorted(map.into_iter().map(|e| e.1)), [1, 2, 3, 4, 5, IMMUNE], "{case}");
            }
        }
    });
}

#[test]
fn a_panic_in_ord_leaves_the_priority_queue_unchanged() {
    // Reversed, so that the rival's immune items sink and a pop has others to compare.
    type Call = fn(&PriorityQueue<Reverse<Item>>, Reverse<Item>);
    let calls: [(&str, Call); 2] =
        [("push", |queue, item| queue.push(item)), ("pop", |queue, _| drop(queue.pop()))];
    at_each_patience(|patience| {
        for fault in [Fault::Compare, Fault::CompareOnHelper] {
            for (name, call) in calls {
                let (factory, case) = (Factory::default(), format!("{name}, {fault:?}"));
                let mut queue = PriorityQueue::new().with_patience(patience);
                queue.extend((1..=200).map(|n| Reverse(factory.item(n))));
                factory.set_fault(fault);
                let rival = || queue.push(Reverse(factory.item(IMMUNE)));
                let climber = Reverse(factory.item(0));
                assert_panics("boom", &case, || overtaken(rival, || call(&queue, climber)));
                factory.set_fault(Fault::None);
                let popped = std::iter::from_fn(|| queue.pop()).map(|item| item.0.number);
                assert!(popped.filter(|&n| n != IMMUNE).eq(1..=200), "{case}");
            }
        }
    });
}

#[test]
fn a_panic_in_a_block_undoes_the_whole_closure() {
    at_each_patience(|patience| {
        for (fault, key) in [(Fault::Hash, 1), (Fault::Compare, 1), (Fault::Compare, 2)] {
            let factory = Factory::default();
            let state = (TxQueue::new(), TxMap::new(), TxHeap::new());
            let object = SeniorObj::new(state).with_patience(patience);
            let add = |item: Item| {
                object.apply(move |(queue, map, heap), tx| {
                    queue.push(tx, item.clone())?;
                    map.insert(tx, item.clone(), ())?;
                    heap.push(tx, item.clone())?;
                    Ok([queue.len(tx)?, map.len(tx)?, heap.len(tx)?])
                })
            };
            add(factory.item(1));
            factory.set_fault(fault);
            assert_panics("boom", &format!("{fault:?}"), || add(factory.item(key)));
            factory.set_fault(Fault::None);
            assert_eq!(add(factory.item(3)), [2; 3]);
        }
    });
}

#[test]
fn a_panic_in_ord_that_the_closure_catches_leaves_the_heap_unchanged() {
    at_each_patience(|patience| {
        let factory = Factory::default();
        let heap = SeniorObj::new(TxHeap::new()).with_patience(patience);
        for item in (0..20).map(|number| factory.item(number)) {
            heap.apply(move |heap, tx| heap.push(tx, item.clone()));
        }
        let extra = factory.item(20);
        factory.set_fault(Fault::Compare);
        let len = heap.apply(move |heap, tx| {
            assert!(catch_unwind(AssertUnwindSafe(|| heap.pop(tx).map(drop))).is_err());
            assert!(catch_unwind(AssertUnwindSafe(|| heap.push(tx, extra.clone()))).is_err());
            heap.len(tx)
        });
        factory.set_fault(Fault::None);
        assert_eq!(len, 20);
        assert!(heap.into_inner().into_iter().map(|item| item.number).eq((0..20).rev()));
    });
}

#[test]
fn a_panic_in_clone_costs_at_most_the_popped_item() {
    at_each_patience(|patience| {
        let factory = Factory::default();
        let mut queue = PriorityQueue::new().with_patience(patience);
        queue.extend((0..3).map(|n| factory.item(n)));
        factory.set_fault(Fault::Clone);
        assert_panics("boom", "peek", || queue.peek());
        assert_panics("boom", "pop", || queue.pop());
        factory.set_fault(Fault::None);
        assert_eq!(queue.pop().map(|item| item.number), Some(1));
    });
}

#[test]
fn a_panic_in_a_batch_drops_only_the_unfinished_step() {
    struct Refuses;
    impl Extend<Item> for Refuses {
        fn extend<I: IntoIterator<Item = Item>>(&mut self, items: I) {
            let _first = items.into_iter().next();
            boom();
        }
    }
    macro_rules! check {
        ($($new:expr),*) => {$(
            at_each_patience(|patience| {
                let (factory, case) = (Factory::default(), stringify!($new));
                let items = $new.with_patience(patience);
                let source = (0..).map(|n| if n < 70 { factory.item(n) } else { boom() });
                assert_panics("boom", case, || _ = items.push_batch(source));
                assert_eq!(items.len(), 2 * MAX_BATCH, "{case}");
                assert_panics("boom", case, || items.pop_batch(70, &mut Refuses));
                assert_eq!(items.len(), MAX_BATCH, "{case}");
            });
        )*};
    }
    check!(Queue::new(), Stack::new(), BoundedQueue::new(99));
}

const EACH: u32 = 200;

#[test]
fn a_random_order_neither_loses_nor_doubles() {
    at_each_patience(|patience| {
        let (factory, popped) = (Factory::default(), Mutex::new(Vec::new()));
        let queue = PriorityQueue::new().with_patience(patience);
        factory.set_fault(Fault::RandomCompare);
        in_crowd(|thread| {
            for n in thread * EACH..(thread + 1) * EACH {
                queue.push(factory.item(n));
                let item = (n % 2 == 1).then(|| queue.pop().unwrap());
                popped.lock().unwrap().extend(item);
            }
        });
        let all = popped.into_inner().unwrap().into_iter().chain(queue.into_sorted_vec());
        assert!(sorted(all.map(|item| item.number)).into_iter().eq(0..THREADS * EACH));
    });
}

#[test]
fn a_random_hash_or_eq_neither_loses_nor_doubles() {
    fn check(map: HashMap<Item, u32, impl BuildHasher + Sync>, fault: Fault) {
        let (factory, handed_out) = (Factory::default(), Mutex::new(Vec::new()));
        factory.set_fault(fault);
        in_crowd(|thread| {
            for n in thread * EACH..(thread + 1) * EACH {
                let replaced = map.insert(factory.item(n % 50), n);
                let removed = (n % 3 == 0).then(|| map.remove(&factory.item(n % 50))).flatten();
                handed_out.lock().unwrap().extend(replaced.iter().chain(&removed).map(|e| **e));
            }
        });
        assert_eq!(map.iter().count(), map.len());
        let all = handed_out.into_inner().unwrap().into_iter().chain(map.into_iter().map(|e| e.1));
        assert!(sorted(all).into_iter().eq(0..THREADS * EACH), "{fault:?}");
    }
    at_each_patience(|patience| {
        check(HashMap::new().with_patience(patience), Fault::RandomHash);
        check(Map::default().with_patience(patience), Fault::RandomCompare);
    });
}

fn sorted(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_unstable();
    numbers
}
