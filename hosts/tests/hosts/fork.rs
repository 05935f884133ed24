//! The child of a `fork` has one thread. To it, all the others are frozen for good.
//!
//! `std` takes a lock as a thread starts or ends, so no thread does either during a fork.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Barrier};
use std::{iter, thread};

use seniorobj_collections::Patience;
use seniorobj_hosts::{Alive, Bag, HERE, PATIENCES, exchange};

use crate::support::{alone, on_new_thread, stalling, status_of_fork, with_closures};

/// Its new threads get the stacks of those that are gone.
fn works_in_a_child(bag: &dyn Bag) -> bool {
    let status = status_of_fork(|| {
        // Each write finishes any call that is pending where it lands, and a map has many shards.
        on_new_thread(|| (0..64).for_each(|number| bag.put(number, &Alive::default())));
        iter::from_fn(|| bag.take()).for_each(drop);
        exchange("the child", &[bag; 2], 20, &Alive::default());
        true
    });
    status == 0
}

#[test]
#[cfg_attr(seniorobj_sanitized, ignore = "a thread may be gone with the sanitizer's locks")]
fn a_child_goes_on_whatever_other_threads_were_doing() {
    alone(|| {
        for kind in HERE.kinds {
            for bag in PATIENCES.map(kind.make) {
                let (stop, alive) = (AtomicBool::new(false), Alive::default());
                let started = Barrier::new(3);
                let work = || {
                    started.wait();
                    while !stop.load(Relaxed) {
                        bag.put(0, &alive);
                        bag.take();
                    }
                };
                let all_work = thread::scope(|scope| {
                    let workers = [scope.spawn(work), scope.spawn(work)];
                    started.wait();
                    let all_work = (0..4).all(|_| works_in_a_child(&*bag));
                    stop.store(true, Relaxed);
                    workers.into_iter().for_each(|worker| worker.join().unwrap());
                    all_work
                });
                assert!(all_work, "{}", kind.name);
            }
        }
    });
}

#[test]
fn a_child_finishes_the_closure_of_a_thread_that_is_gone() {
    alone(|| {
        for kind in HERE.kinds {
            let Some(bag) = with_closures(kind, Patience::ZERO) else { continue };
            let barrier = Arc::new(Barrier::new(2));
            let works = thread::scope(|scope| {
                let stalled = scope.spawn(|| bag.run(stalling(&barrier, Ok(()))));
                barrier.wait();
                let works = works_in_a_child(&*bag);
                barrier.wait();
                stalled.join().unwrap();
                works
            });
            assert!(works, "{}", kind.name);
        }
    });
}
