//! Threads make seats, and leave them to each other.

use std::cell::Cell;

use seniorobj_models::{Model, Probe, World};

use crate::counter::{Counter, TICKETED};

#[test]
fn a_new_seat_is_found_by_a_helper() {
    fn model(world: &World) {
        let counter = Counter::<0>::new(TICKETED);
        counter.assert_serial(&world.race_for_seats([&|| counter.add(0), &|| counter.add(1)]));
    }
    Model::acquire_release(1).check(model);
    Model::total_order(1).on_both_back_ends().check(model);
}

/// The threads share no lock, so only the seat can order them. The probe stands for its private
/// parts, which loom cannot see.
#[test]
fn a_vacated_seat_is_handed_over() {
    thread_local!(static HANDED_OVER: Cell<bool> = const { Cell::new(false) });

    fn model(world: &World) {
        let (private, counters) = (Probe::default(), [(); 3].map(|()| Counter::<0>::new(TICKETED)));
        counters[0].add(0);
        let seat = world.notes(0).slot.get();
        let leaver = || {
            private.write(1);
            // SAFETY: this is thread 0, between calls.
            unsafe { world.exit(0) };
            false
        };
        let newcomer = |thread: usize| {
            counters[thread].add(0);
            let inherits = world.notes(thread).slot.get() == seat;
            if inherits {
                private.write(private.read() + 1);
                HANDED_OVER.set(true);
            }
            inherits
        };
        let heirs = world.race_for_seats([&leaver, &|| newcomer(1), &|| newcomer(2)]);
        assert_eq!(private.read(), 1 + u64::from(heirs.contains(&true)));
    }
    Model::acquire_release(1).check(model);
    assert!(HANDED_OVER.get());
}
