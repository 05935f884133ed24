//! Destructors are user code: they may write, recurse and panic.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use seniorobj_collections::*;

use crate::rivals::*;
use crate::witness::Witness;

/// The most destructors that a call runs for earlier calls, as `docs/guarantees.md` has it.
const MOST_FOR_OTHERS: usize = 32;

struct OnDrop(Box<dyn Fn() + Send + Sync>);

fn on_drop(action: impl Fn() + Send + Sync + 'static) -> OnDrop {
    OnDrop(Box::new(action))
}

impl Drop for OnDrop {
    fn drop(&mut self) {
        self.0();
    }
}

#[test]
fn a_backlog_is_worked_off_a_few_at_a_time() {
    let witness = Witness::default();
    let items = TxVec::from_iter((0..5_000).map(|number| witness.value(number)));
    let object = Arc::new(SeniorObj::new((items, TxCell::new(0))));
    let inner = Arc::clone(&object);
    SeniorObj::new(()).apply(move |(), _| {
        inner.apply(|(items, _), tx| {
            while items.pop(tx)?.is_some() {}
            Ok(())
        });
        Ok(())
    });
    let mut left = 5_000 - witness.dropped_here().len();
    assert_eq!(left, 5_000, "a destructor ran inside a closure");
    while left > 0 {
        object.apply(|(_, count), tx| tx.update(count, |n| n + 1));
        let dropped = witness.dropped_here().len();
        assert!((1..=MOST_FOR_OTHERS).contains(&dropped), "{dropped} with {left} left");
        left -= dropped;
    }
}

#[test]
fn none_runs_inside_a_callback() {
    thread_local!(static IS_INSIDE: Cell<bool> = const { Cell::new(false) });
    at_each_patience(|patience| {
        let (outer, drops) = (HashMap::new().with_patience(patience), Arc::new(Queue::new()));
        let inner = Arc::new(HashMap::new().with_patience(patience));
        for round in 0..300 {
            let (inner, drops) = (Arc::clone(&inner), Arc::clone(&drops));
            outer.upsert(0, move |_| {
                let drops = Arc::clone(&drops);
                IS_INSIDE.set(true);
                inner.insert(round % 4, on_drop(move || drops.push(IS_INSIDE.get())));
                inner.reclaim();
                IS_INSIDE.set(false);
            });
        }
        inner.reclaim();
        assert_eq!(Vec::from_iter(drops.try_iter()), [false; 296]);
    });
}

#[test]
fn a_map_that_only_callbacks_write_does_not_grow_for_ever() {
    const WRITES: u32 = (1 << 18) + 100;
    static DROPS: AtomicU32 = AtomicU32::new(0);
    struct Counted;
    impl Drop for Counted {
        fn drop(&mut self) {
            DROPS.fetch_add(1, Relaxed);
        }
    }
    let inner = Arc::new(HashMap::new());
    let same = Arc::clone(&inner);
    SeniorObj::new(())
        .apply(move |(), _| Ok((0..WRITES).for_each(|_| _ = same.insert((), Counted))));
    assert!((90..=100).contains(&DROPS.load(Relaxed)), "{DROPS:?}");
}

#[test]
fn a_cascade_of_removals_neither_overflows_the_stack_nor_stops() {
    const KEYS: u32 = 20_000;
    thread_local!(static DEPTH: Cell<u32> = const { Cell::new(0) });
    at_each_patience(|patience| {
        let (map, deepest) =
            (Arc::new(HashMap::new().with_patience(patience)), Arc::new(AtomicU32::new(0)));
        for key in 0..KEYS {
            let (same, deepest): (Weak<HashMap<u32, OnDrop>>, _) =
                (Arc::downgrade(&map), deepest.clone());
            let remove_next = move || {
                deepest.fetch_max(DEPTH.replace(DEPTH.get() + 1) + 1, Relaxed);
                same.upgrade().inspect(|map| _ = map.remove(&(key + 1)));
                DEPTH.set(DEPTH.get() - 1);
            };
            map.insert(key, on_drop(remove_next));
        }
        map.remove(&0);
        map.reclaim();
        assert_eq!((map.len(), deepest.load(Relaxed)), (0, 8));
    });
}

#[test]
fn a_value_that_always_replaces_its_successor_starves_no_call() {
    type Map = HashMap<(), OnDrop>;
    fn phoenix(map: Weak<Map>, lives: Arc<AtomicU32>) -> OnDrop {
        on_drop(move || {
            lives.fetch_add(1, Relaxed);
            map.upgrade()
                .inspect(|strong| _ = strong.insert((), phoenix(map.clone(), lives.clone())));
        })
    }
    let (map, lives) = (Arc::new(Map::new()), Arc::new(AtomicU32::new(0)));
    (0..2).for_each(|_| _ = map.insert((), phoenix(Arc::downgrade(&map), lives.clone())));
    assert_eq!(lives.load(Relaxed), 8);
    map.reclaim();
    assert!(lives.load(Relaxed) < 1_000);
}

#[test]
fn the_values_of_lost_runs_are_dropped_after_the_call_and_may_all_panic() {
    at_each_patience(|patience| {
        let (map, made) = (CollidingMap::default().with_patience(patience), Arc::new(()));
        let (share, rival) = (Arc::downgrade(&made), || _ = map.insert(1, None));
        let call = || {
            map.upsert(0, move |_| {
                let (is_lost, share) = (stall(), share.upgrade());
                Some(on_drop(move || {
                    if is_lost && share.is_some() {
                        boom()
                    }
                }))
            });
        };
        overtaken(rival, call);
        assert_eq!(Arc::strong_count(&made), 2, "only the value that counts is left");
    });
}

#[test]
fn any_number_may_panic_together() {
    #[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Bomb(u32, Arc<()>);
    impl Drop for Bomb {
        fn drop(&mut self) {
            boom();
        }
    }
    let alive = Arc::new(());
    let bombs = || (0..20).map(|number| Bomb(number, Arc::clone(&alive)));
    let map = || HashMap::<_, _>::from_iter(bombs().zip(bombs()));
    map().clear();
    let drops: [(&str, &dyn Fn()); 6] = [
        ("a map", &|| drop(map())),
        ("what is left of a map", &|| drop(map().into_iter())),
        ("a priority queue", &|| drop(PriorityQueue::from_iter(bombs()))),
        ("a keyed queue", &|| drop(KeyedQueue::from_iter((0..).zip(bombs())))),
        ("an object", &|| drop(SeniorObj::new(TxVec::from_iter(bombs())))),
        ("a removal while unwinding", &|| {
            let map = map();
            let _removed = map.keys().next().map(|key| map.remove(&*key));
            boom();
        }),
    ];
    for (name, drop_all) in drops {
        assert!(
            catch_unwind(AssertUnwindSafe(drop_all)).is_err(),
            "{name}: the first panic goes on"
        );
        assert_eq!(Arc::strong_count(&alive), 1, "{name}");
    }
}

#[test]
fn a_map_that_only_destructors_write_keeps_no_backlog() {
    let (outer, inner, alive) = (HashMap::new(), Arc::new(HashMap::new()), Arc::new(()));
    for _ in 0..2_000 {
        let (inner, alive) = (Arc::clone(&inner), Arc::downgrade(&alive));
        let replace_under_a_reader = move || {
            let _reader = inner.get(&());
            inner.insert((), alive.upgrade());
        };
        outer.insert((), on_drop(replace_under_a_reader));
    }
    assert!(Arc::strong_count(&alive) < 40, "{} are alive", Arc::strong_count(&alive));
}
