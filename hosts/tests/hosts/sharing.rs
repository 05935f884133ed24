//! One object, and two copies of the crates.

use std::sync::{Arc, Barrier, Mutex};
use std::thread;

use seniorobj_collections::Patience;
use seniorobj_hosts::{Alive, Bag, HERE, Kind, Owning, PATIENCES, Side, exchange};

use crate::support::{Plugin, alone, hand_over, stalling, view, with_closures};

/// The host with a plug-in either way round, and two plug-ins.
fn pairs() -> [[&'static Side; 2]; 3] {
    let [first, second] = [(); 2].map(|()| Plugin::load().side());
    [[&HERE, first], [first, &HERE], [first, second]]
}

/// Each type as its maker has it, and as the other copy does.
fn kinds() -> impl Iterator<Item = (&'static Kind, &'static Kind)> {
    pairs().into_iter().flat_map(|[maker, other]| maker.kinds.iter().zip(other.kinds))
}

#[test]
fn every_type_keeps_its_items() {
    let alive = Alive::default();
    for (maker, other) in kinds() {
        for bag in PATIENCES.map(maker.make) {
            let theirs = view(&*bag, other);
            exchange(maker.name, &[&*bag, theirs, &*bag, theirs], 200, &alive);
            bag.put(1, &alive);
            theirs.put(2, &alive);
            drop(hand_over(bag, other));
            assert_eq!(Arc::strong_count(&alive), 1, "{} kept an item", maker.name);
        }
    }
}

#[test]
fn a_call_takes_its_seat_where_the_object_was_made() {
    alone(|| {
        let [maker, other] = [(); 2].map(|()| Plugin::load());
        let alive = Alive::default();
        for (kind, theirs) in maker.kinds.iter().zip(other.kinds) {
            let bag = (kind.make)(Patience::ZERO);
            view(&*bag, theirs).put(1, &alive);
            assert_eq!(bag.take(), Some(1));
            let taken = [&maker, &other].map(|side| side.home.seats_taken());
            assert_eq!(taken, [1, 0], "{}", kind.name);
        }
    });
}

#[test]
fn a_ref_keeps_its_value_while_another_copy_writes() {
    for [maker, other] in pairs() {
        let (held, others) = (Alive::default(), Alive::default());
        let map = (maker.new_map)(Owning::new(7, &held));
        let number = (other.hold)(&map, &|| {
            (0..2000).for_each(|number| _ = map.insert(0, Owning::new(number, &others)));
            map.reclaim();
            assert_eq!(Arc::strong_count(&held), 2);
        });
        map.reclaim();
        assert_eq!((number, Arc::strong_count(&held)), (7, 1));
    }
}

#[test]
fn a_destructors_panic_goes_no_further_whichever_copy_drops_the_value() {
    for [maker, other] in pairs() {
        let alive = Alive::default();
        let map = (maker.new_map)(Owning::new(Owning::FRAGILE, &alive));
        let (held, theirs) = (map.get(&0), view(&*map, other.map_kind()));
        theirs.put(0, &Alive::default());
        drop(held);
        theirs.tidy();
        assert_eq!(Arc::strong_count(&alive), 1);
    }
}

#[test]
fn a_closure_that_the_other_copy_finishes_answers_its_own_caller() {
    for (maker, other) in kinds() {
        let Some(bag) = with_closures(maker, Patience::ZERO) else { continue };
        let views = [&*bag, view(&*bag, other)];
        for [caller, helper] in [views, [views[1], views[0]]] {
            for outcome in [Ok(()), Err("planned".to_owned())] {
                let barrier = Arc::new(Barrier::new(2));
                let hook = stalling(&barrier, outcome.clone());
                thread::scope(|scope| {
                    let stalled = scope.spawn(|| caller.run(hook));
                    barrier.wait();
                    let helped = helper.run(Arc::new(|| Ok(())));
                    barrier.wait();
                    assert_eq!([helped, stalled.join().unwrap()], [Some(Ok(())), Some(outcome)]);
                });
            }
        }
    }
}

#[test]
fn a_cycle_through_the_other_copy_is_refused() {
    for (maker, other) in kinds() {
        for bag in PATIENCES.into_iter().filter_map(|patience| with_closures(maker, patience)) {
            let bag: &'static dyn Bag = Box::leak(bag);
            let (theirs, inner) = (view(bag, other), Arc::new(Mutex::new(None)));
            let answer = inner.clone();
            let outer = bag.run(Arc::new(move || {
                *answer.lock().unwrap() = theirs.run(Arc::new(|| Ok(())));
                Ok(())
            }));
            assert_eq!(outer, Some(Ok(())));
            assert!(inner.lock().unwrap().take().unwrap().unwrap_err().contains("cycle"));
            // SAFETY: it was leaked above, and the closure has no more runs.
            drop(unsafe { Box::from_raw(std::ptr::from_ref(bag).cast_mut()) });
        }
    }
}

#[test]
fn cells_belong_to_one_live_lock_of_either_copy() {
    for makes_cells in 0..2 {
        // New copies count their locks alike, so a number alone cannot tell two apart.
        let sides = [(); 2].map(|()| Plugin::load());
        let parts = (sides[makes_cells].new_parts)();
        let [first, second] = sides.each_ref().map(|side| (side.new_lock)());
        for (visits, side) in (1..).zip(&sides) {
            assert_eq!((side.visit)(&first, &parts), Ok(visits));
            assert!((side.visit)(&second, &parts).unwrap_err().contains("another"));
        }
        drop(first);
        for (visits, side) in (3..).zip(&sides) {
            assert_eq!((side.visit)(&second, &parts), Ok(visits));
        }
    }
}
