//! Committing a log and applying it, alone and with help.

use seniorobj::SeniorObj;
use seniorobj::internal::{Area, Held, Register, Scope, SlimLink, Word, garbage, parts, run_plain};
use seniorobj_models::{Model, Payload, World};

use crate::counter::{Counter, ONE_TRY, help, is_held};

#[test]
fn a_reader_sees_all_of_a_commit_or_none() {
    fn model(world: &World) {
        let counter = Counter::<2>::new(ONE_TRY);
        let [before, _] = world.race([&|| counter.add(0), &|| counter.get()]);
        counter.assert_serial(&[before]);
    }
    Model::acquire_release(2).check(model);
    Model::total_order(3).check(model);
}

/// Otherwise a map's length could count a key that a later `get` misses.
#[test]
fn a_call_that_saw_a_commit_returns_after_its_stores() {
    Model::acquire_release(2).check(|world| {
        let counter = Counter::<1>::new(ONE_TRY);
        let read = || counter.assert_applied(counter.root());
        world.race([&|| assert_eq!(counter.add(0), 0), &read]);
    });
}

#[test]
fn a_log_closed_by_a_helper_is_visible_to_a_third_thread() {
    Model::acquire_release(1).check(|world| {
        let counter = Counter::<1>::new(ONE_TRY);
        let watch = || counter.assert_applied(counter.root_if_idle().unwrap_or(0));
        world.race([&|| assert_eq!(counter.add(0), 0), &|| counter.help(), &watch]);
    });
}

#[test]
fn a_log_longer_than_its_record_is_helped() {
    Model::total_order(1).check(|world| {
        let counter = Counter::<10>::new(ONE_TRY);
        counter.assert_serial(&world.race([&|| counter.add(0), &|| counter.add(1)]));
    });
}

/// The cell returns to its first value, so only its version can stop the helper.
#[test]
fn a_late_helper_does_not_repeat_a_store() {
    Model::total_order(2).check(|world| {
        let mut object = SeniorObj::new(Word::default()).with_patience(ONE_TRY);
        // SAFETY: the thunk carries a number, and uses only this object's cell.
        let store = |value| unsafe {
            run_plain(parts(&object), move |cell, tx| {
                cell.set(tx, value);
                Ok(())
            });
        };
        world.race([&|| [1, 0].into_iter().for_each(store), &|| help(&object)]);
        assert_eq!(object.get_mut().get_exclusive(), 0);
    });
}

/// A slim link has no version, so only a vacancy that never recurs can stop the helper.
#[test]
fn a_late_helper_does_not_refill_a_slim_link() {
    Model::total_order(2).check(|world| {
        let mut object = SeniorObj::new(SlimLink::<Payload>::default()).with_patience(ONE_TRY);
        let fill_and_empty = || {
            let scope = Scope::new(garbage(&object));
            // SAFETY: the thunks carry nothing, use only this object's link, and put in a new box.
            let taken = unsafe {
                scope.run(parts(&object), Area::WHOLE, |link, tx| {
                    let new = Held::new(tx, Payload::new(1));
                    link.put(tx, new, 0);
                    Ok(())
                });
                scope.run(parts(&object), Area::WHOLE, |link, tx| {
                    // Leaked, since a scan for its readers would take minutes to explore.
                    Ok(link.take(tx)?.map(Held::into_address))
                })
            };
            assert!(taken.is_some());
        };
        let helper = || {
            if is_held(&object) {
                // SAFETY: the thunk does nothing.
                unsafe {
                    Scope::new(garbage(&object)).run(parts(&object), Area::WHOLE, |_, _| Ok(()))
                };
            }
        };
        world.race([&fill_and_empty, &helper]);
        assert!(
            object.get_mut().take_exclusive().map(std::mem::forget).is_none(),
            "it was refilled"
        );
    });
}

/// The map's readers rely on this order, whoever applies the log.
#[test]
fn a_direct_reader_sees_stores_in_order() {
    Model::acquire_release(1).check(|world| {
        let object = SeniorObj::new([Word::default(), Word::default()]).with_patience(ONE_TRY);
        // SAFETY: the thunk carries nothing, and uses only this object's cells.
        let write = || unsafe {
            run_plain(parts(&object), |[first, second], tx| {
                second.set(tx, 1);
                first.set(tx, 1);
                tx.reverse_stores();
                Ok(())
            });
        };
        let read = || {
            let [first, second] = parts(&object).state;
            assert!(second.applied() <= first.applied());
        };
        world.race([&write, &write, &read]);
    });
}
