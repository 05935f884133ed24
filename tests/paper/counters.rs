//! The paper's other ordered service instances, all run by the engine's Algorithm 1.

use std::collections::BTreeSet;

use seniorobj_harness::paper::adversaries::Starver;
use seniorobj_harness::paper::bounds::{Reading, paper_readings, printed_readings};
use seniorobj_harness::paper::reference::{Instance, OwnerVariant, cantor};
use seniorobj_harness::paper::{Cost, Protocol, Stage, Watch, perform};
use seniorobj_harness::runner::ThreadId;

use crate::support::{assert_counts, overlap, strategies};

/// How many calls with a smaller key overlapped this one. They are a charge set.
fn charge_set(stage: &Stage<'_>, id: ThreadId) -> u64 {
    let charged = |&other: &ThreadId| {
        stage.holder(other) < stage.holder(id) && overlap(stage.counts(other), stage.counts(id))
    };
    stage.calls().filter(charged).count() as u64
}

/// Checks a counter's results and each call's `readings`, under random schedules.
fn validate(
    make: fn(&Watch, usize) -> Instance,
    readings: impl Fn(&Cost, u64, &Instance) -> Vec<Reading>,
) {
    for processes in [1, 2, 3, 5, 12] {
        for (name, mut strategy) in strategies(0..12) {
            let (name, make) =
                (format!("{name}, {processes} processes"), |w: &_| make(w, processes));
            perform(&name, Protocol::Minimum, make, |stage, instance| {
                stage.run(&mut *strategy, 48, processes);
                assert_counts(stage);
                let of_call = |id| readings(&stage.cost(id), charge_set(stage, id), instance);
                stage.calls().flat_map(of_call).for_each(Reading::check);
            });
        }
    }
}

fn printed(cost: &Cost, charge_set: u64, instance: &Instance) -> Vec<Reading> {
    printed_readings(cost, charge_set, instance.service_steps())
}

#[test]
fn algorithm_1_as_printed_is_bounded_by_seniority() {
    validate(
        |watch, processes| Instance::ticketed(watch, processes, OwnerVariant::Tagged),
        |cost, _, instance| printed(cost, cost.counts.seniority, instance),
    );
}

#[test]
fn cantor_keys_are_unique() {
    const SIDE: usize = 64;
    let calls = (0..SIDE).flat_map(|process| (1..=SIDE as u64).map(move |call| (process, call)));
    let keys: BTreeSet<_> = calls.map(|(process, call)| cantor(process, call)).collect();
    assert_eq!(keys.len(), SIDE * SIDE);
}

#[test]
fn static_keys_are_wait_free() {
    validate(Instance::with_static_keys, printed);
}

#[test]
fn static_keys_charge_a_call_for_later_arrivals() {
    for processes in [4, 16, 64] {
        let make = |watch: &_| Instance::with_static_keys(watch, processes);
        perform(&format!("{processes} processes"), Protocol::Minimum, make, |stage, instance| {
            let victim = Starver::Displace.play(stage, 1_000);
            assert!(stage.has_returned(victim));
            assert_counts(stage);
            let cost = stage.cost(victim);
            // It came first, and served the first call of every other process.
            assert!(cost.helped >= processes as u64, "{cost:?}");
            printed(&cost, charge_set(stage, victim), instance)
                .into_iter()
                .for_each(Reading::check);
        });
    }
}

#[test]
fn algorithm_2_is_a_wait_free_counter() {
    validate(Instance::min_cas_counter, printed);
}

/// Here a candidate access is a whole operation of Algorithm 3, whose steps have their own test.
#[test]
fn algorithm_2_runs_on_algorithm_3() {
    validate(Instance::register_counter, |cost, m, _| paper_readings(cost, m).to_vec());
}
