//! References and calls that come later than they should.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::thread;

use seniorobj_collections::*;

use crate::bags::{blocks, collections, drain};
use crate::item::Factory;
use crate::support::*;

#[test]
fn a_ref_in_a_thread_local_outlives_the_threads_own_state() {
    type Map = HashMap<u32, Tombstone>;
    static MAPS: LazyLock<[Map; 2]> =
        LazyLock::new(|| [Map::new(), Map::new().with_patience(Patience::ZERO)]);
    static DROPPED: [AtomicU32; 2] = [const { AtomicU32::new(0) }; 2];
    static GOOD_EXITS: Queue<()> = Queue::new();

    /// Counts its drop, if it has a counter.
    struct Tombstone(Option<&'static AtomicU32>);
    impl Drop for Tombstone {
        fn drop(&mut self) {
            self.0.inspect(|count| _ = count.fetch_add(1, SeqCst));
        }
    }

    struct Kept(usize, Ref<'static, u32, Tombstone>);
    impl Drop for Kept {
        fn drop(&mut self) {
            let map = &MAPS[self.0];
            let churn = || {
                for _ in 0..50 {
                    map.upsert(0, |_| Tombstone(None));
                    map.reclaim();
                }
            };
            churn();
            // Newcomers would overwrite this thread's guard if it had gone with the seat.
            in_crowd(|_| churn());
            if DROPPED[self.0].load(SeqCst) == 0 && self.1.0.is_some() {
                GOOD_EXITS.push(());
            }
        }
    }
    thread_local!(static KEPT: RefCell<Option<Kept>> = const { RefCell::new(None) });

    for (index, map) in MAPS.iter().enumerate() {
        let keep = move || {
            // Destructors run in reverse order of first use, so this one runs after the engine's.
            KEPT.with_borrow_mut(|kept| {
                map.insert(0, Tombstone(Some(&DROPPED[index])));
                *kept = Some(Kept(index, map.get(&0).unwrap()));
            });
        };
        thread::spawn(keep).join().unwrap();
    }
    assert_eq!(GOOD_EXITS.len(), 2);
}

#[test]
fn every_collection_works_from_a_thread_local_destructor() {
    struct Farewell(Box<dyn Fn()>);
    impl Drop for Farewell {
        fn drop(&mut self) {
            self.0();
        }
    }
    thread_local!(static FAREWELL: RefCell<Option<Farewell>> = const { RefCell::new(None) });

    at_each_patience(|patience| {
        let factory = Factory::default();
        for (name, bag) in collections(patience).into_iter().chain(blocks(patience)) {
            let leavers = (0..THREADS).map(|thread| {
                let (bag, item) = (Arc::clone(&bag), factory.item(thread));
                thread::spawn(move || {
                    let same = Arc::clone(&bag);
                    let fill = move || (0..50).for_each(|_| same.put(item.clone()));
                    FAREWELL.set(Some(Farewell(Box::new(fill))));
                    // The others make their very first call from the destructor.
                    if thread % 2 == 0 {
                        SeniorObj::new(()).apply(|(), _| Ok(()));
                    }
                })
            });
            Vec::from_iter(leavers).into_iter().for_each(|leaver| leaver.join().unwrap());
            assert_eq!(drain(&*bag), THREADS as usize * 50, "{name}");
        }
    });
}
