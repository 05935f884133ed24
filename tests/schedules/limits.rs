//! Counters that start just below their limits.

use seniorobj::Patience;
use seniorobj_harness::runner::BackendChoice;
use seniorobj_harness::scenario::{Op, Plan, Scenario};
use seniorobj_harness::subjects::{Subject, User, UserVerb};

use crate::support::{name, on_every_subject, seeded, seeds, stall_at_every_step};

on_every_subject!(records_take_new_names_and_keys_start_over);
fn records_take_new_names_and_keys_start_over<S: Subject>() {
    for seed in seeds(900) {
        Scenario { headroom: Some(seed / 6 % 12), ..seeded::<S>(seed) }.run(&name(seed));
    }
}

fn counting(calls: [usize; 3], headroom: u64, backend: BackendChoice) -> Scenario<User> {
    let threads = calls.map(|calls| vec![Op::new(UserVerb::Count, 0); calls]);
    let scenario = Scenario::new(User { bare_lock: false, len: 0 }, threads.into());
    Scenario { backend, headroom: Some(headroom), ..scenario }
}

#[test]
fn a_call_frozen_across_the_limit_is_finished_once() {
    for seed in seeds(4) {
        for backend in BackendChoice::SHIPPED {
            stall_at_every_step(&counting([1, 4, 4], seed % 4, backend), seed, |_| None);
        }
    }
}

/// Later calls have smaller keys, so they would all go first.
#[test]
fn the_last_ticket_before_keys_start_over_is_not_starved() {
    for (headroom, backend) in (0..40).flat_map(|room| BackendChoice::SHIPPED.map(|on| (room, on)))
    {
        let scenario = counting([1, 150, 150], headroom, backend);
        let scenario = Scenario { patience: Patience::ZERO, plan: Plan::Starving(1), ..scenario };
        let report = scenario.run(&format!("{headroom} tickets to go"));
        assert!(report.calls[0][0].ended < report.calls[1][149].ended);
    }
}
