//! Algorithm 1 on each back end, with every call ticketed.

use seniorobj::SeniorObj;
use seniorobj::internal::testing::Ticket;
use seniorobj::internal::{parts, run_plain};
use seniorobj_models::{Model, World};

use crate::counter::{Counter, TICKETED};

fn two_calls(world: &World) {
    let counter = Counter::<1>::new(TICKETED);
    counter.assert_serial(&world.race([&|| counter.add(0), &|| counter.add(1)]));
}

#[test]
fn two_calls_take_effect_once_each() {
    Model::acquire_release(1).on_both_back_ends().check(two_calls);
    Model::total_order(2).on_both_back_ends().check(two_calls);
}

#[test]
fn three_calls_take_effect_once_each() {
    Model::total_order(1).on_both_back_ends().check(|world| {
        let counter = Counter::<0>::new(TICKETED);
        let add = |call| counter.add(call);
        counter.assert_serial(&world.race([&|| add(0), &|| add(1), &|| add(2)]));
    });
}

#[test]
fn a_later_arrival_waits_for_a_published_call() {
    Model::total_order(2).on_both_back_ends().check(|world| {
        let counter = Counter::<0>::new(TICKETED);
        let junior = || {
            let is_later = world.notes(0).published.get() == Some(Ticket(0));
            let before = counter.add(1);
            assert!(!is_later || before == 1, "the senior call was bypassed");
            before
        };
        counter.assert_serial(&world.race([&|| counter.add(0), &junior]));
    });
}

/// A call from inside another has a spare record, which the mask flags in the shared words.
#[test]
fn spare_records_are_found() {
    fn model(world: &World) {
        let counter = Counter::<0>::new(TICKETED);
        let nested = |call| {
            let outer = SeniorObj::new(());
            // SAFETY: no other thread can reach `outer`, so the thunk runs once, here.
            unsafe { run_plain(parts(&outer), |(), _| Ok(counter.add(call))) }
        };
        counter.assert_serial(&world.race([&|| nested(0), &|| nested(1)]));
    }
    Model::acquire_release(1).check(model);
    Model::total_order(2).check(model);
}
