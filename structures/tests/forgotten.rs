//! `mem::forget` on references and iterators. They leak, so the sanitizers leave them out.
#![forbid(unsafe_code)]

mod support;

use std::mem::forget;

use seniorobj_collections::{BoundedQueue, HashMap};
use support::{Ledger, PATIENCES, on_threads};

#[test]
fn a_map_still_works_and_drops_everything() {
    for patience in PATIENCES {
        let ledger = Ledger::new(200);
        let map = HashMap::from([(0, ledger.track(0))]).with_patience(patience);
        on_threads(4, |thread| {
            forget(map.get(&0));
            map.keys().for_each(forget);
            forget(map.iter());
            (0..200).for_each(|number| drop(map.insert(thread, ledger.track(number))));
        });
        map.reclaim();
        assert!((0..4).all(|thread| map.get(&thread).unwrap().number() == 199));
        drop(map);
        assert_eq!(ledger.alive(), 0);
    }
}

#[test]
fn the_items_of_a_forgotten_batch_are_neither_kept_nor_dropped() {
    struct Forgets;
    impl<T> Extend<T> for Forgets {
        fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
            forget(items);
        }
    }
    struct Borrows<'a>(&'a std::cell::Cell<u32>);
    impl Drop for Borrows<'_> {
        fn drop(&mut self) {
            self.0.update(|drops| drops + 1);
        }
    }
    for patience in PATIENCES {
        let drops = std::cell::Cell::new(0);
        let queue = BoundedQueue::new(5).with_patience(patience);
        forget(queue.push_batch((0..8).map(|_| Borrows(&drops))).unwrap_err());
        assert_eq!((queue.pop_batch(2, &mut Forgets), queue.len()), (2, 3));
        drop(queue);
        assert_eq!(drops.get(), 3);
    }
}
