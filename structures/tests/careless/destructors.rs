//! Destructors that panic or call back, and the promise that every value is dropped once.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use seniorobj_collections::*;

use crate::bags::{blocks, collections, drain};
use crate::item::{Factory, Fault};
use crate::support::*;

#[test]
fn dropping_a_collection_drops_all_it_ever_held() {
    at_each_patience(|patience| {
        let factory = Factory::default();
        for (_, bag) in collections(patience).into_iter().chain(blocks(patience)) {
            in_crowd(|_| {
                for n in 0..100 {
                    bag.put(factory.item(n));
                    _ = n % 4 != 0 && bag.discard();
                }
            });
        }
    });
}

#[test]
fn a_collection_outlives_a_panic_in_drop() {
    at_each_patience(|patience| {
        let factory = Factory::default();
        for (name, bag) in collections(patience).into_iter().chain(blocks(patience)) {
            for n in 0..400 {
                factory.set_fault(Fault::None);
                bag.put(factory.item(n % 2));
                factory.set_fault(Fault::Drop(1));
                let outcome = catch_unwind(AssertUnwindSafe(|| assert!(bag.discard())));
                assert!(outcome.is_ok() || n % 2 == 1, "{name}: another item's panic escaped");
            }
            factory.set_fault(Fault::None);
            assert_eq!(drain(&*bag), 0, "{name}");
            (0..9).for_each(|n| bag.put(factory.item(n)));
            factory.set_fault(Fault::Drop(4));
            _ = catch_unwind(AssertUnwindSafe(|| drop(bag)));
        }
    });
}

/// Runs its action when the last clone is dropped, and is equal to every other.
#[derive(Clone, Default)]
struct OnDrop(#[expect(dead_code, reason = "only ever dropped")] Option<Arc<Action>>);

struct Action(Box<dyn Fn() + Send + Sync>);

impl Drop for Action {
    fn drop(&mut self) {
        self.0();
    }
}

/// Calls `action` on `target` if that is still alive, and counts each call that does not return.
fn on_drop<C>(target: &Weak<C>, unfinished: &Arc<AtomicU32>, action: fn(&Arc<C>)) -> OnDrop
where
    C: Send + Sync + ?Sized + 'static,
{
    let (target, unfinished) = (target.clone(), Arc::clone(unfinished));
    OnDrop(Some(Arc::new(Action(Box::new(move || {
        unfinished.fetch_add(1, Relaxed);
        target.upgrade().inspect(action);
        unfinished.fetch_sub(1, Relaxed);
    })))))
}

impl Ord for OnDrop {
    fn cmp(&self, _: &Self) -> std::cmp::Ordering {
        std::cmp::Ordering::Equal
    }
}

impl PartialOrd for OnDrop {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for OnDrop {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for OnDrop {}

#[test]
fn a_destructor_may_use_its_own_collection() {
    at_each_patience(|patience| {
        for (name, bag) in collections(patience).into_iter().chain(blocks(patience)) {
            let (same, unfinished) = (Arc::downgrade(&bag), Arc::default());
            in_crowd(|_| {
                for _ in 0..200 {
                    bag.put(on_drop(&same, &unfinished, |bag| {
                        bag.put(OnDrop::default());
                        bag.discard();
                    }));
                    bag.discard();
                }
            });
            drop(bag);
            assert_eq!(
                (unfinished.load(Relaxed), Arc::strong_count(&unfinished)),
                (0, 1),
                "{name}"
            );
        }
    });
}

#[test]
fn the_value_of_a_failed_try_is_dropped_outside_the_closure() {
    at_each_patience(|patience| {
        let map = Arc::new(CollidingMap::default().with_patience(patience));
        let (same, unfinished) = (Arc::downgrade(&map), Arc::default());

        map.insert(0, OnDrop::default());
        let (count, rival) = (Arc::clone(&unfinished), || drop(map.insert(1, OnDrop::default())));
        let call = || {
            map.upsert(0, move |_| {
                stall();
                on_drop(&same, &count, |map| drop(map.insert(2, OnDrop::default())))
            });
        };
        overtaken(rival, call);
        assert!(map.contains_key(&2));
        assert_eq!(unfinished.load(Relaxed), 0);
    });
}

/// Unless the panic is settled first, the destructor's call helps the closure to panic again.
#[test]
fn what_a_panicking_closure_stored_may_use_the_object_when_dropped() {
    at_each_patience(|patience| {
        let object = Arc::new(SeniorObj::new(TxVec::new()).with_patience(patience));
        let (same, unfinished) = (Arc::downgrade(&object), Arc::default());
        let runs = Arc::new(AtomicU32::new(0));
        let (count, counted) = (Arc::clone(&unfinished), Arc::clone(&runs));
        assert_panics("boom", "apply", || {
            object.apply::<(), _>(move |items, tx| {
                // The limit keeps a failure from overflowing the stack.
                if counted.fetch_add(1, Relaxed) < 10 {
                    let item = on_drop(&same, &count, |object| {
                        object.apply(|items, tx| items.push(tx, OnDrop::default()));
                    });
                    items.push(tx, item)?;
                }
                boom()
            });
        });
        assert_eq!((runs.load(Relaxed), unfinished.load(Relaxed)), (1, 0));
        assert_eq!(object.apply(|items, tx| items.len(tx)), 1);
    });
}

type Map = HashMap<u32, OnDrop>;

/// Builds a backlog of values that each run `destructor`, and calls `free` until most are gone.
fn free_a_backlog(destructor: fn(&Arc<Map>), free: fn(&Map)) {
    at_each_patience(|patience| {
        let map = Arc::new(Map::from([(0, OnDrop::default())]).with_patience(patience));
        let (same, unfinished) = (Arc::downgrade(&map), Arc::default());
        let replace_while_read = |_| {
            let reader = map.get(&0);
            map.insert(0, on_drop(&same, &unfinished, destructor));
            reader
        };
        let readers = Vec::from_iter((0..3000).map(replace_while_read));
        assert!(Arc::strong_count(&unfinished) > 3000, "there is no backlog");
        drop(readers);
        while Arc::strong_count(&unfinished) > 500 {
            free(&map);
        }
        assert_eq!(unfinished.load(Relaxed), 0, "destructors were nested too deeply");
    });
}

fn unless_too_deep(call: impl FnOnce()) {
    thread_local!(static DEPTH: Cell<u32> = const { Cell::new(0) });
    let depth = DEPTH.get();
    if depth == 16 {
        boom();
    }
    DEPTH.set(depth + 1);
    call();
    DEPTH.set(depth);
}

/// Each destructor's call frees more of the backlog, whose destructors call, and so on.
#[test]
fn destructors_that_write_do_not_nest_without_bound() {
    fn write(map: &Map) {
        (0..2).for_each(|_| drop(map.insert(1, OnDrop::default())));
    }
    free_a_backlog(|map| unless_too_deep(|| write(map)), write);
}

#[test]
fn destructors_that_reclaim_do_not_nest_without_bound() {
    free_a_backlog(|map| unless_too_deep(|| map.reclaim()), Map::reclaim);
}
