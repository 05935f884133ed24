//! A thread goes on to another lock, with the same record, while its helper is late.

use std::cell::Cell;

use seniorobj::SeniorObj;
use seniorobj::internal::testing::Owner;
use seniorobj::internal::{Register, Word, parts, run_plain};
use seniorobj_models::{Model, World};

use crate::counter::{Counter, ONE_TRY, TICKETED, help};

/// A helper that mixed the two logs would store to the second object before it commits, store
/// one's value in the other's cell, or skip a store.
#[test]
fn a_late_helper_never_mixes_two_logs() {
    fn model<const FIRST: usize, const SECOND: usize>(world: &World) {
        let (first, second) = (Counter::<FIRST>::new(ONE_TRY), Counter::<SECOND>::new(ONE_TRY));
        world.race([&|| assert_eq!((first.add(0), second.add(1)), (0, 0)), &|| first.help()]);
        assert_eq!((first.get(), second.get()), (1 << 0, 1 << 1));
    }
    Model::acquire_release(2).check(model::<2, 1>);
    Model::acquire_release(1).check(model::<1, 2>);
    Model::total_order(2).check(model::<2, 1>);
}

/// The third log expects the version that both cells have by then. A helper that took it for the
/// first log's would undo the second.
#[test]
fn a_late_helper_never_takes_a_later_logs_version() {
    Model::acquire_release(2).check(|world| {
        let mut object = SeniorObj::new(<[Word; 2]>::default()).with_patience(ONE_TRY);
        // SAFETY: the thunk carries numbers, and uses only this object's cells.
        let store = |first: usize, last: usize, value| unsafe {
            run_plain(parts(&object), move |cells, tx| {
                cells[first..=last].iter().for_each(|cell| cell.set(tx, value));
                Ok(())
            });
        };
        let has_moved_on = Cell::new(false);
        let moves_on = || {
            store(0, 0, 1);
            has_moved_on.set(true);
            store(0, 1, 2);
            store(1, 1, 3);
        };
        let helps_the_first = || {
            if let (Some(log), _) = parts(&object).lock.read()
                && !has_moved_on.get()
            {
                // SAFETY: only tries run, so the owner is a log. The object retires nothing.
                unsafe { log.help_log() };
            }
        };
        world.race([&moves_on, &helps_the_first]);
        assert_eq!(object.get_mut().each_mut().map(Word::get_exclusive), [2, 3]);
    });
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
        world.race([&moves_on, &|| help(&first.0)]);
    }
    Model::acquire_release(2).check(model);
    Model::total_order(2).on_both_back_ends().check(model);
}

/// The reader only looks at the candidate, which leaves room for a third preemption.
#[test]
fn a_stale_flag_or_token_never_leads_to_another_locks_call() {
    Model::total_order(3).on_both_back_ends().check(|world| {
        let (first, second) = (Numbered::<1>::new(), Numbered::<2>::new());
        let has_moved_on = Cell::new(false);
        let moves_on = || {
            first.call();
            has_moved_on.set(true);
            second.call();
        };
        let read = || {
            let found = world.candidate(parts(&first.0).lock);
            assert!(!has_moved_on.get() || found.is_none_or(|x| x.is_done()), "a foreign call");
        };
        world.race([&moves_on, &read]);
    });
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
