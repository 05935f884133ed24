//! Each ablation fails as the paper says, and the same script leaves the real lock unharmed.

use seniorobj_harness::paper::Milestone::{Installing, Published, ReadCandidate};
use seniorobj_harness::paper::adversaries::{Starver, stale_cohorts};
use seniorobj_harness::paper::reference::OwnerVariant;
use seniorobj_harness::paper::{Cost, Engine, Flaw, Protocol, Stage, perform};

use crate::support::{Tally, assert_counts, on_every_lock, on_printed};

const ROUNDS: u64 = 2_000;

/// Plays the paper's schedule against `flaw` and against the real lock. Gives the starved cost.
fn starve(flaw: Flaw) -> Cost {
    let starver = Starver::against(flaw);
    on_every_lock(&format!("{starver:?}"), |stage| {
        let victim = starver.play(stage, ROUNDS);
        assert!(stage.has_returned(victim));
        assert!(stage.cost(victim).helped <= 3);
    });

    let make = |_: &_| Engine::tally(1, 0);
    perform(&format!("{starver:?}"), Protocol::Flawed(flaw), make, |stage, _| {
        let victim = starver.play(stage, 0);
        for round in 0..ROUNDS {
            let before = stage.counts(victim).steps;
            starver.round(stage, victim);
            assert!(stage.counts(victim).steps > before, "the victim rested in round {round}");
        }
        assert!(!stage.tenures().contains(&stage.holder(victim)), "the victim was served");
        assert_eq!(stage.contention(), 2);
        let cost = stage.cost(victim);

        // Only progress was lost.
        stage.repair();
        stage.finish_all();
        assert_counts(stage);
        cost
    })
}

#[test]
fn an_overwritable_candidate_starves_at_contention_two() {
    let cost = starve(Flaw::Overwrite);
    assert_eq!((cost.counts.seniority, cost.helped), (0, ROUNDS));
}

#[test]
fn a_selected_bit_does_not_save_it() {
    assert_eq!(starve(Flaw::SelectedBit).helped, ROUNDS);
}

#[test]
fn publishing_only_once_starves_at_contention_two() {
    let cost = starve(Flaw::PublishOnce);
    assert_eq!((cost.counts.seniority, cost.helped), (1, ROUNDS));
}

#[test]
fn a_cas_loop_minimum_starves_without_a_senior() {
    let cost = starve(Flaw::CasLoop);
    assert_eq!((cost.counts.seniority, cost.turns), (0, 0), "it finished a minimum update");
}

#[test]
fn an_untagged_owner_costs_quadratically_many_tenures() {
    for q in 1..=32 {
        let bypasses = |stage: &Stage<'_>| {
            let victim = stale_cohorts(stage, q, q);
            assert_eq!(stage.contention(), 2 * q + 1);
            stage.cost(victim).bypasses
        };
        let name = format!("{q} cohorts");
        assert_eq!(on_printed(&name, OwnerVariant::Untagged, bypasses), q * (q + 1) / 2);
        assert_eq!(on_printed(&name, OwnerVariant::Tagged, bypasses), q);
        assert_eq!(Tally::plain(Protocol::Minimum).perform(&name, bypasses), q);
    }
}

#[test]
fn reading_done_before_the_owner_installs_a_finished_call() {
    let tenures_of_one_call = |stage: &Stage<'_>| {
        let [x, helper] = stage.arrivals();
        stage.reach(x, Published);
        // The helper sees that `x` is not done, and sleeps through its whole tenure.
        stage.pass(helper, ReadCandidate);
        stage.finish(x);
        assert!(stage.reach(helper, Installing));
        stage.finish(helper);
        stage.tenures().iter().filter(|&&holder| holder == stage.holder(x)).count()
    };
    assert_eq!(on_printed("a sleeper", OwnerVariant::DoneReadFirst, tenures_of_one_call), 2);
    on_every_lock("a sleeper", |stage| assert_eq!(tenures_of_one_call(stage), 1));
}
