//! A thread goes on to another lock, with the same record, while its helper is late.

use seniorobj::SeniorObj;
use seniorobj::internal::{Register, Word, parts, run_plain};
use seniorobj_models::{Model, World};

use crate::counter::{Counter, ONE_TRY, TICKETED};

/// A helper that mixed the two logs would store to the second object before it commits, store
/// one's value in the other's cell, or skip a store.
#[test]
fn a_late_helper_never_mixes_two_logs() {
    fn model(world: &World) {
        let first = Counter::<2>::new(ONE_TRY);
        let mut second = SeniorObj::new(Word::default()).with_patience(ONE_TRY);
        let moves_on = || {
            first.add(0);
            // SAFETY: the thunk carries nothing, and uses only this object's cell.
            unsafe {
                run_plain(parts(&second), |cell, tx| {
                    cell.set(tx, 70);
                    cell.set(tx, 71);
                    Ok(())
                });
            }
        };
        world.race([&moves_on, &|| first.help()]);
        assert_eq!(first.get(), 1);
        assert_eq!(second.get_mut().get_exclusive(), 71);
    }
    Model::acquire_release(2).check(model);
    Model::total_order(2).check(model);
}

/// An object that knows its own number, so that a thunk can tell if it runs on the wrong one.
struct Numbered<const NUMBER: u64>(SeniorObj<u64>);

impl<const NUMBER: u64> Numbered<NUMBER> {
    fn new() -> Self {
        Self(SeniorObj::new(NUMBER).with_patience(TICKETED))
    }

    /// The thunk's code, both words that it carries and the state must all agree.
    fn call(&self) {
        let carried = [NUMBER; 2];
        // SAFETY: the thunk carries numbers, and uses no cells.
        let result = unsafe {
            run_plain(parts(&self.0), move |&state, _| {
                assert_eq!((state, carried), (NUMBER, [NUMBER; 2]), "parts of two calls");
                Ok(state)
            })
        };
        assert_eq!(result, NUMBER);
    }
}

#[test]
fn a_late_helper_never_mixes_two_calls() {
    fn model(world: &World) {
        let (first, second) = (Numbered::<1>::new(), Numbered::<2>::new());
        let moves_on = || {
            first.call();
            second.call();
        };
        world.race([&moves_on, &|| first.call()]);
    }
    Model::acquire_release(1).check(model);
    Model::total_order(2).on_both_back_ends().check(model);
}

/// The stale flag or token now leads to a pending call of the same lock.
#[test]
fn a_record_returns_to_the_same_lock() {
    fn model(world: &World) {
        let counter = Counter::<0>::new(TICKETED);
        let twice = || vec![counter.add(0), counter.add(1)];
        counter.assert_serial(&world.race([&twice, &|| vec![counter.add(2)]]).concat());
    }
    Model::acquire_release(1).check(model);
    Model::total_order(2).on_both_back_ends().check(model);
}
