//! Seeded scenarios under uniform, bursty, priority and stalling schedules.

use seniorobj_harness::scenario::Scenario;
use seniorobj_harness::subjects::Subject;

use crate::support::{assert_reached, name, on_every_subject, seeded, seeds, someone_helped};

on_every_subject!(one_object);
fn one_object<S: Subject>() {
    let helped = seeds(3_000).filter(|&seed| someone_helped(&seeded::<S>(seed).run(&name(seed))));
    assert_reached(helped.count() > 0, "a call that helped another");
}

on_every_subject!(two_locks_share_threads);
fn two_locks_share_threads<S: Subject>() {
    for seed in seeds(2_000) {
        let mut scenario = Scenario { objects: 2, ..seeded::<S>(seed) };
        for (thread, ops) in scenario.threads.iter_mut().enumerate() {
            // Each record serves one lock right after the other.
            (thread..).zip(ops).for_each(|(turn, op)| op.object = turn as u8 % 2);
        }
        scenario.run(&name(seed));
    }
}

on_every_subject!(objects_move_and_shrink_between_calls);
fn objects_move_and_shrink_between_calls<S: Subject>() {
    let mut most_moves = 0;
    for seed in seeds(1_000) {
        let mut scenario = Scenario { moving: true, ..seeded::<S>(seed) };
        scenario.at_once = scenario.at_once.min(1 + seed as usize % 4);
        most_moves = most_moves.max(scenario.run(&name(seed)).moves);
    }
    assert_reached(most_moves > 4, "several moves");
}

on_every_subject!(everything_at_once);
fn everything_at_once<S: Subject>() {
    for seed in seeds(3_000) {
        Scenario::<S>::seeded_with_everything(seed).run(&name(seed));
    }
}

on_every_subject!(a_seed_replays_step_for_step);
fn a_seed_replays_step_for_step<S: Subject>() {
    let mut ballast = Vec::new();
    for seed in seeds(200) {
        let run = || Scenario::<S>::seeded_with_everything(seed).run(&name(seed));
        let first = run();
        // The replay gets other addresses.
        ballast.extend((1..20).map(|size| vec![0_u8; size * size * 16]));
        assert_eq!(first, run(), "{}", name(seed));
    }
}
