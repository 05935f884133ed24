//! After `dlclose`, nothing keeps a plug-in mapped and nothing calls into it.

use std::sync::Barrier;
use std::thread;

use seniorobj_collections::Patience;
use seniorobj_hosts::{Alive, Bag, HERE, PATIENCES, Side};

use crate::support::{Key, Plugin, alone, on_new_thread};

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
