//! References and calls that come later than they should.

use std::cell::RefCell;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::thread;

use seniorobj_collections::*;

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
            // Newcomers would take over this thread's pin if it had been given up.
            in_crowd(|_| churn());
            if DROPPED[self.0].load(SeqCst) == 0 && self.1.0.is_some() {
                GOOD_EXITS.push(());
            }
        }
    }
    thread_local!(static KEPT: RefCell<Option<Kept>> = const { RefCell::new(None) });

    let _freeing = FREEING.read();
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
fn with_a_ref_forgotten_the_map_works_and_drops_everything() {
    let _alone = FREEING.write();
    for patience in [Patience::DEFAULT, Patience::ZERO] {
        let factory = Factory::default();
        let map = HashMap::from([(0, factory.item(0))]).with_patience(patience);
        in_crowd(|thread| {
            std::mem::forget(map.get(&0));
            (0..200).for_each(|n| drop(map.insert(thread, factory.item(n))));
        });
        map.reclaim();
        assert!((0..THREADS).all(|thread| map.get(&thread).unwrap().number == 199));
    }
}
