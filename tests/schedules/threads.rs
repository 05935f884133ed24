//! Threads come and go, and outnumber the bits of a word.

use seniorobj::internal::testing::Lanes;
use seniorobj_harness::runner::CallCounts;
use seniorobj_harness::scenario::{Op, Scenario};
use seniorobj_harness::subjects::linear::{Kind, Layout};
use seniorobj_harness::subjects::{Linear, LinearVerb, Subject, User, UserVerb};

use crate::support::{assert_reached, name, on_every_subject, seeded, seeds, stall_at_every_step};

const COUNTER: User = User { bare_lock: false, len: 0 };

/// Every call gives a different answer, or the checker would have 70! orders to try.
fn seventy_at_once<S: Subject>(subject: S, verb: S::Verb) {
    let mut most_seniors = 0;
    for seed in seeds(24) {
        let threads = vec![vec![Op::new(verb, 0)]; 70];
        let report = Scenario { subject, threads, at_once: 70, ..seeded(seed) }.run(&name(seed));
        most_seniors = report.calls.iter().flatten().fold(most_seniors, |n, c| n.max(c.seniority));
    }
    assert_reached(most_seniors >= 8, "a crowd of waiting calls");
}

#[test]
fn seventy_threads_count() {
    seventy_at_once(COUNTER, UserVerb::Count);
}

#[test]
fn seventy_threads_pop() {
    let subject =
        Linear { kind: Kind::Queue, layout: Layout::OwnedWords, len: 70, worn: 0, room: 0 };
    seventy_at_once(subject, LinearVerb::Pop);
}

on_every_subject!(late_seats_share_two_locks);
fn late_seats_share_two_locks<S: Subject>() {
    for seed in seeds(120) {
        // The threads' flags lie in one word of the shared mask or in two, and some have a lane or none has.
        let bystanders = [14, 15, 62, 70][seed as usize / 6 % 4];
        let taken_lanes = Lanes::COUNT - seed as usize / 24 % 3;
        let mut scenario = Scenario { bystanders, taken_lanes, objects: 2, ..seeded::<S>(seed) };
        (0..).zip(scenario.threads.iter_mut().flatten()).for_each(|(n, op)| op.object = n % 2);
        scenario.run(&name(seed));
    }
}

on_every_subject!(a_call_stalls_while_lanes_are_scarce);
fn a_call_stalls_while_lanes_are_scarce<S: Subject>() {
    for seed in seeds(2) {
        // Every sixth seed has the mask and no patience.
        let taken_lanes = Lanes::COUNT - seed as usize % 2;
        let mut scenario = Scenario { taken_lanes, ..seeded::<S>(6 * seed) };
        scenario.threads.truncate(3);
        scenario.threads[0].truncate(1);
        stall_at_every_step(&scenario, seed, |_| None);
        stall_at_every_step(&scenario, seed, |after| Some(20 + after * 53 % 400));
    }
}

on_every_subject!(a_seat_changes_hands_under_a_stalled_helper);
fn a_seat_changes_hands_under_a_stalled_helper<S: Subject>() {
    for seed in seeds(6) {
        let mut scenario = Scenario { at_once: 2, ..seeded::<S>(seed) };
        let calls = scenario.threads.iter().flatten().cycle().take(6);
        scenario.threads = calls.map(|&op| vec![op]).collect();
        stall_at_every_step(&scenario, seed, |after| Some(100 + after * 53 % 400));
    }
}

on_every_subject!(calls_from_destructors_borrow_a_seat);
fn calls_from_destructors_borrow_a_seat<S: Subject>() {
    for seed in seeds(600) {
        let exit_after = Some(seed as usize / 6 % 3);
        Scenario { exit_after, ..seeded::<S>(seed) }.run(&name(seed));
    }
}

#[test]
fn a_new_thread_takes_the_seat_of_one_that_ended() {
    for exit_after in [None, Some(1)] {
        let scenario = Scenario::new(COUNTER, vec![vec![Op::new(UserVerb::Count, 0); 2]; 200]);
        let report = Scenario { at_once: 1, exit_after, ..scenario }.run("one at a time");
        // A first call looks at every seat.
        let longest =
            |threads: &[Vec<CallCounts>]| threads.iter().flatten().map(|call| call.steps).max();
        assert!(longest(&report.calls[100..]) <= longest(&report.calls[..20]));
    }
}
