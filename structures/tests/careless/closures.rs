//! Closures that panic, differ from run to run, or mishandle `Stale`.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use seniorobj_collections::*;

use crate::item::Factory;
use crate::support::*;

/// Two cells that every closure must see equal.
type Pair = SeniorObj<(TxCell<u32>, TxCell<u32>)>;

fn pair(patience: Patience) -> Pair {
    Pair::default().with_patience(patience)
}

fn bump(pair: &Pair) -> u32 {
    pair.apply(|(left, right), tx| {
        tx.update(left, |n| n + 1)?;
        tx.update(right, |n| n + 1)
    })
}

fn difference(pair: &Pair) -> u32 {
    pair.apply(|(left, right), tx| Ok(tx.load(left)? - tx.load(right)?))
}

fn panic_on_helper() {
    if !stall() {
        boom();
    }
}

const PANICS: [(&str, fn()); 2] = [("at once", || boom()), ("on a helper", panic_on_helper)];

#[test]
fn a_panic_undoes_stores_and_allocations() {
    at_each_patience(|patience| {
        for (case, fail) in PANICS {
            let factory = Factory::default();
            let state = (TxCell::new(0), TxBox::new(factory.item(1)), TxCell::new(0));
            let object = SeniorObj::new(state).with_patience(patience);
            let rival = || object.apply(|state, tx| tx.store(&state.2, 1));
            let new = factory.item(2);
            let call = || {
                object.apply(move |(cell, boxed, _), tx| {
                    tx.store(cell, 1)?;
                    boxed.replace(tx, new.clone())?;
                    fail();
                    Ok(())
                });
            };
            assert_panics("boom", case, || overtaken(rival, call));
            let after = object.apply(|s, tx| Ok((tx.load(&s.0)?, s.1.get(tx)?.number)));
            assert_eq!(after, (0, 1), "{case}");
        }
    });
}

#[test]
fn a_panic_in_a_maps_closure_has_no_effect() {
    type Call = fn(&CollidingMap<u32, u32>, fn());
    fn after<R>(fail: fn(), result: R) -> R {
        fail();
        result
    }
    let helped: [(&str, Call); 4] = [
        ("update", |map, fail| drop(map.update(1, move |_| after(fail, 9)))),
        ("upsert", |map, fail| drop(map.upsert(1, move |_| after(fail, 9)))),
        ("upsert of a new key", |map, fail| drop(map.upsert(2, move |_| after(fail, 9)))),
        ("remove_if", |map, fail| drop(map.remove_if(&1, move |_, _| after(fail, true)))),
    ];
    let unhelped: [(&str, Call); 2] = [
        ("get_or_insert_with", |map, fail| drop(map.get_or_insert_with(2, || after(fail, 9)))),
        ("retain", |map, fail| map.retain(|_, _| after(fail, false))),
    ];
    at_each_patience(|patience| {
        let helped = helped.into_iter().flat_map(|call| PANICS.map(|panic| (call, panic)));
        for ((name, call), (place, fail)) in helped.chain(unhelped.map(|call| (call, PANICS[0]))) {
            let case = format!("{name}, {place}");
            let mut map = CollidingMap::default().with_patience(patience);
            map.extend([(0, 0), (1, 1)]);
            let rival = || drop(map.insert(0, 0));
            assert_panics("boom", &case, || overtaken(rival, || call(&map, fail)));
            assert_eq!((map.len(), map.insert(1, 2).as_deref()), (2, Some(&1)), "{case}");
        }
    });
}

#[test]
fn each_panic_reaches_its_own_caller() {
    at_each_patience(|patience| {
        let counter = SeniorObj::new(TxCell::new(0)).with_patience(patience);
        in_crowd(|thread| {
            for round in 0..200 {
                let outcome = catch_unwind(|| {
                    counter.apply(move |count, tx| {
                        tx.update(count, |n| n + 1)?;
                        std::thread::yield_now();
                        if round % 2 == 0 {
                            Ok(())
                        } else {
                            resume_unwind(Box::new([thread, round]))
                        }
                    })
                });
                let payload = outcome.err().map(|payload| *payload.downcast().unwrap());
                assert_eq!(payload, (round % 2 == 1).then_some([thread, round]));
            }
        });
        assert_eq!(counter.into_inner().into_inner(), THREADS * 100);
    });
}

#[test]
fn what_a_losing_run_leaves_may_panic_when_dropped() {
    struct Bomb(bool);
    impl Drop for Bomb {
        fn drop(&mut self) {
            if self.0 {
                resume_unwind(Box::new(Bomb(true)));
            }
        }
    }
    let leftovers: [fn(bool) -> Bomb; 2] =
        [Bomb, |lost| if lost { resume_unwind(Box::new(Bomb(true))) } else { Bomb(false) }];
    at_each_patience(|patience| {
        for leave in leftovers {
            let pair = pair(patience);
            let call = || pair.apply(move |_, _| Ok(leave(stall())));
            let outcome = catch_unwind(AssertUnwindSafe(|| overtaken(|| _ = bump(&pair), call)));
            assert!(outcome.map_err(std::mem::forget).is_ok_and(|bomb| !bomb.0));
        }
    });
}

#[test]
fn the_result_and_the_stores_come_from_the_same_run() {
    at_each_patience(|patience| {
        let (runs, results) = (Arc::new(AtomicU32::new(0)), Mutex::new(Vec::new()));
        let object = SeniorObj::new([TxVec::new(), TxVec::new()]).with_patience(patience);
        let call = || {
            let runs = Arc::clone(&runs);
            let result = object.apply(move |lists, tx| {
                let run = runs.fetch_add(1, Relaxed);
                lists[run as usize % 2].push(tx, run)?;
                stall();
                Ok(run)
            });
            results.lock().unwrap().push(result);
        };
        overtaken(call, call);
        in_crowd(|_| (0..200).for_each(|_| call()));
        let mut stored = object.into_inner().map(TxVec::into_vec).concat();
        let mut results = results.into_inner().unwrap();
        stored.sort_unstable();
        results.sort_unstable();
        assert_eq!(stored, results);
    });
}

#[test]
fn an_error_may_be_ignored_or_unwrapped() {
    type Mishandle = fn(Result<u32, Stale>) -> u32;
    let cases: [Mishandle; 2] = [|loaded| loaded.unwrap_or(999), Result::unwrap];
    at_each_patience(|patience| {
        for mishandle in cases {
            let pair = pair(patience);
            let read = || {
                pair.apply(move |(left, right), tx| {
                    let left = mishandle(tx.load(left));
                    stall();
                    Ok([left, mishandle(tx.load(right))])
                })
            };
            let [left, right] = overtaken(|| _ = bump(&pair), read);
            assert_eq!(left, right);
            let write = || {
                pair.apply(move |(left, right), tx| {
                    stall();
                    let right = mishandle(tx.load(right));
                    _ = tx.store(left, right + 7);
                    Ok(())
                });
            };
            overtaken(|| _ = bump(&pair), write);
            assert_eq!(difference(&pair), 7);
        }
    });
}

#[test]
fn an_overtaken_run_sees_an_error_rather_than_a_torn_state() {
    at_each_patience(|patience| {
        let (pair, torn) = (pair(patience), Arc::new(AtomicU32::new(0)));
        let seen = Arc::clone(&torn);
        let call = || {
            pair.apply(move |(left, right), tx| {
                let left = tx.load(left)?;
                stall();
                seen.fetch_or(left ^ tx.load(right)?, Relaxed);
                Ok(())
            });
        };
        overtaken(|| _ = bump(&pair), call);
        assert_eq!(torn.load(Relaxed), 0);
    });
}

#[test]
fn a_smuggled_stale_panics() {
    at_each_patience(|patience| {
        let (pair, pocket) = (pair(patience), Arc::new(Queue::new()));
        let smuggled = Arc::clone(&pocket);
        let steal = || {
            pair.apply(move |(left, _), tx| {
                stall();
                smuggled.push_batch(tx.load(left).err());
                Ok(())
            });
        };
        overtaken(|| _ = bump(&pair), steal);
        assert_panics("came from another run", "returned", || {
            pair.apply(move |(left, _), tx| {
                tx.update(left, |n| n + 1)?;
                pocket.pop().map_or(Ok(()), Err)
            });
        });
        assert_eq!(difference(&pair), 0);
    });
}
