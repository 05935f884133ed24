//! Algorithm 1 on each back end, with every call ticketed.

use seniorobj::SeniorObj;
use seniorobj::internal::testing::{Flags, Lanes, Slot, Ticket};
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

fn race_a_junior(world: &World, counter: &Counter<0>) {
    let junior = || {
        let is_later = world.notes(0).published.get() == Some(Ticket(0));
        let before = counter.add(1);
        assert!(!is_later || before == 1, "the senior call was bypassed");
        before
    };
    counter.assert_serial(&world.race([&|| counter.add(0), &junior]));
}

#[test]
fn a_later_arrival_waits_for_a_published_call() {
    let model = |world: &World| race_a_junior(world, &Counter::new(TICKETED));
    Model::total_order(2).on_both_back_ends().check(model);
}

/// Leaves `free` lanes of the counter's lock, as if callers had frozen on taking the others.
fn leave_lanes<const CELLS: usize>(counter: &Counter<CELLS>, free: usize) {
    for _ in free..Lanes::COUNT {
        counter.lock().lanes.claim(Slot::truncating(0)).expect("a free lane");
    }
}

/// Both calls have a second record, and flag it in the shared mask.
#[test]
fn calls_without_a_lane_take_effect_once_each() {
    fn model(world: &World) {
        let counter = Counter::<0>::new(TICKETED);
        leave_lanes(&counter, 0);
        let nested = |call| {
            let outer = SeniorObj::new(());
            // SAFETY: no other thread can reach `outer`, so the thunk runs once, here.
            unsafe { run_plain(parts(&outer), |(), _| Ok(counter.add(call))) }
        };
        counter.assert_serial(&world.race([&|| nested(0), &|| nested(1)]));
    }
    Model::acquire_release(1).check(model);
}

#[test]
fn a_later_arrival_waits_for_a_call_without_a_lane() {
    Model::total_order(2).check(|world| {
        let counter = Counter::<0>::new(TICKETED);
        leave_lanes(&counter, 0);
        race_a_junior(world, &counter);
    });
}

/// The junior may find the one lane free, taken, or left in the middle of its look.
#[test]
fn a_later_arrival_waits_whoever_has_the_last_lane() {
    Model::total_order(2).check(|world| {
        let counter = Counter::<0>::new(TICKETED);
        leave_lanes(&counter, 1);
        race_a_junior(world, &counter);
    });
}

/// A reader with an old flag meets the lane's next holder, whose record it has never heard of.
#[test]
fn a_lane_publishes_the_record_of_its_holder() {
    Model::acquire_release(2).check(|world| {
        let counter = Counter::<0>::new(TICKETED);
        let first_lane = Flags::in_word(!1);
        let look = || {
            first_lane.pending_calls(counter.lock()).for_each(|x| assert_eq!(x.ticket, Ticket(0)))
        };
        world.race_for_seats([&look, &|| _ = counter.add(0)]);
    });
}
