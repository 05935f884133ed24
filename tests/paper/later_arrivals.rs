//! Retrospective wait-freedom: with seniority fixed, later arrivals add nothing.

use seniorobj_harness::paper::adversaries::{Arrivals, worst_case};
use seniorobj_harness::paper::bounds::Bounds;
use seniorobj_harness::paper::{Cost, Protocol};

use crate::support::{Tally, strategies};

const SENIORITY: u64 = 2;
const COUNTS: [u64; 5] = [10, 100, 1_000, 10_000, 100_000];

/// The victim's cost under the worst schedule, for each number of arrivals.
fn costs(protocol: Protocol, at_once: u64) -> [Cost; 5] {
    COUNTS.map(|count| {
        Tally::plain(protocol).perform(&format!("{count} arrivals, {at_once} at once"), |stage| {
            let victim = worst_case(stage, protocol, SENIORITY, Arrivals { count, at_once });
            let cost = stage.cost(victim);
            let (helped, steps) = (cost.helped, cost.counts.steps);
            println!("{protocol:?}, {count} by {at_once}: {helped} thunks, {steps} steps");
            assert!(stage.returned_during(victim) >= count, "the victim did not wait for them all");
            assert_eq!(cost.helped, Bounds::of(protocol, 0).helped(SENIORITY));
            cost
        })
    })
}

fn assert_same_steps(costs: &[Cost]) {
    let steps: Vec<_> = costs.iter().map(|cost| cost.counts.steps).collect();
    assert!(steps.iter().all(|&each| each == steps[0]), "the steps differ: {steps:?}");
}

#[test]
fn on_the_minimum_steps_stay_flat() {
    assert_same_steps(&[1, 64].map(|at_once| costs(Protocol::Minimum, at_once)).concat());
}

#[test]
fn on_the_mask_steps_stay_flat() {
    assert_same_steps(&[1, 64].map(|at_once| costs(Protocol::Mask, at_once)).concat());
}

#[test]
fn a_crowd_of_64_keeps_its_bounds_under_random_schedules() {
    for protocol in Protocol::SHIPPED {
        for (name, mut strategy) in strategies(0..1) {
            Tally::plain(protocol).perform(&name, |stage| stage.run(&mut *strategy, 200, 64));
        }
    }
}
