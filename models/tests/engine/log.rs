//! Committing a log and applying it, alone and with help.

use seniorobj::SeniorObj;
use seniorobj::internal::{Direct, Pin, Register, View, Word, parts, run_plain};
use seniorobj_models::{Model, World};

use crate::counter::{Counter, ONE_TRY};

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

#[test]
fn a_log_closed_by_a_helper_is_visible_to_a_third_thread() {
    Model::acquire_release(1).check(|world| {
        let counter = Counter::<1>::new(ONE_TRY);
        let watch = || counter.assert_applied_if_idle(&Pin::new());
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
        // SAFETY: the thunks carry a number, and use only this object's cell.
        let store = |value| unsafe {
            run_plain(parts(&object), move |cell, tx| {
                cell.set(tx, value);
                Ok(())
            });
        };
        // SAFETY: as above.
        let load = || unsafe { run_plain(parts(&object), |cell, tx| cell.get(tx)) };
        world.race([&|| [1, 0].into_iter().for_each(store), &|| assert!(load() <= 1)]);
        assert_eq!(object.get_mut().get_exclusive(), 0);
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
            let ([first, second], pin) = (parts(&object).state, Pin::new());
            // SAFETY: the object has no links.
            let mut view = unsafe { Direct::new(&pin) };
            assert!(view.load(second).unwrap() <= view.load(first).unwrap());
        };
        world.race([&write, &write, &read]);
    });
}
