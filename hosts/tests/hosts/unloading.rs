//! After `dlclose`, nothing keeps a plug-in mapped and nothing calls into it.

use std::sync::{Arc, Barrier};
use std::thread;

use seniorobj_collections::Patience;
use seniorobj_hosts::{Alive, Bag, HERE, Owning, PATIENCES, Side};

use crate::support::{Key, Plugin, alone, on_new_thread, stalling, view, with_closures};

fn use_briefly(bag: &dyn Bag, alive: &Alive) {
    (0..8).for_each(|number| bag.put(number, alive));
    assert_eq!(std::iter::from_fn(|| bag.take()).count(), 8);
}

fn use_own_objects(side: &Side) {
    for kind in side.kinds {
        PATIENCES.map(kind.make).iter().for_each(|bag| use_briefly(&**bag, &Alive::default()));
    }
}

#[test]
fn it_is_unmapped_whichever_threads_called_it() {
    alone(|| {
        for is_closed_by_a_caller in [true, false] {
            let plugin = Plugin::load();
            let (side, barrier) = (plugin.side(), Barrier::new(2));
            thread::scope(|scope| {
                let outliving = scope.spawn(|| {
                    use_own_objects(side);
                    barrier.wait();
                    barrier.wait();
                });
                on_new_thread(|| use_own_objects(side));
                use_own_objects(side);
                barrier.wait();
                let unloading = scope.spawn(move || {
                    if is_closed_by_a_caller {
                        use_own_objects(side);
                    }
                    plugin.unload();
                });
                let unloaded = unloading.join();
                barrier.wait();
                outliving.join().and(unloaded).unwrap();
            });
        }
    });
}

#[test]
fn the_hosts_objects_outlive_a_plugin_that_wrote_to_them() {
    alone(|| {
        let alive = Alive::default();
        for (index, kind) in HERE.kinds.iter().enumerate() {
            for bag in PATIENCES.map(kind.make) {
                let plugin = Plugin::load();
                let theirs = view(&*bag, &plugin.kinds[index]);
                use_briefly(theirs, &alive);
                (0..100).for_each(|number| theirs.put(number, &alive));
                theirs.run(Arc::new(|| Ok(())));
                plugin.unload();
                assert_eq!(std::iter::from_fn(|| bag.take()).take(50).count(), 50);
            }
            assert_eq!(Arc::strong_count(&alive), 1, "{} kept an item", kind.name);
        }
    });
}

/// A stalled run holds what the plug-in retires, some of which only the plug-in's code can drop.
#[test]
fn after_contention_they_do_once_they_are_reclaimed() {
    alone(|| {
        let alive = Alive::default();
        for (index, kind) in HERE.kinds.iter().enumerate() {
            for bag in PATIENCES.into_iter().filter_map(|patience| with_closures(kind, patience)) {
                let (plugin, barrier) = (Plugin::load(), Arc::new(Barrier::new(2)));
                let theirs = view(&*bag, &plugin.kinds[index]);
                (1..200).for_each(|number| bag.put(number, &alive));
                thread::scope(|scope| {
                    scope.spawn(|| bag.run(stalling(&barrier, Ok(()))));
                    barrier.wait();
                    while theirs.take().is_some() {}
                    theirs.put(0, &alive);
                    barrier.wait();
                });
                bag.tidy();
                plugin.unload();
            }
            assert_eq!(Arc::strong_count(&alive), 1, "{} kept an item", kind.name);
        }
    });
}

#[test]
fn a_value_that_a_plugin_replaced_under_a_ref_is_dropped_without_it() {
    alone(|| {
        let (plugin, alive) = (Plugin::load(), Alive::default());
        let map = (HERE.new_map)(Owning::new(7, &alive));
        let held = map.get(&0);
        view(&*map, plugin.map_kind()).put(0, &Alive::default());
        plugin.unload();
        drop(held);
        map.reclaim();
        assert_eq!(Arc::strong_count(&alive), 1);
    });
}

#[test]
fn cells_that_a_plugin_made_for_the_hosts_lock_outlive_it() {
    alone(|| {
        let (plugin, lock) = (Plugin::load(), (HERE.new_lock)());
        let parts = (plugin.new_parts)();
        assert_eq!((plugin.visit)(&lock, &parts), Ok(1));
        plugin.unload();
        assert_eq!((HERE.visit)(&lock, &parts), Ok(2));
    });
}

#[test]
fn a_reloaded_plugin_gets_its_key_back_and_none_of_the_old_seats() {
    alone(|| {
        let lowest_free_key = || Key::new(None).inspect(|key| key.delete());
        let before = lowest_free_key();
        for _ in 0..3 {
            let plugin = Plugin::load();
            assert_ne!(lowest_free_key(), before);
            assert_eq!((plugin.pass)(&(plugin.new_ring)(Patience::ZERO), 1), Some(1));
            assert_eq!(plugin.home.seats_taken(), 1);
            plugin.unload();
            assert_eq!(lowest_free_key(), before);
        }
    });
}

/// Its glibc hands out the numbers of keys that the host's has in use.
#[test]
#[cfg(not(seniorobj_sanitized))]
fn a_plugin_with_its_own_libc_uses_no_key() {
    alone(|| {
        let (plugin, ours) = (Plugin::load_with_own_libc(), (HERE.new_ring)(Patience::ZERO));
        let (side, theirs) = (plugin.side(), (plugin.new_ring)(Patience::ZERO));
        on_new_thread(|| {
            assert_eq!(((HERE.pass)(&ours, 1), (side.pass)(&theirs, 2)), (Some(1), Some(2)));
            assert_eq!([&HERE, side].map(|side| side.home.seats_taken()), [1, 0]);
        });
        assert_eq!([&HERE, side].map(|side| side.home.seats_taken()), [0, 0]);
        // It is the other glibc's memory.
        std::mem::forget(theirs);
    });
}
