//! Each ingredient of the mask is needed: one script breaks the mask that lacks it, and not the real one.

use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::testing::Lanes;
use seniorobj_harness::paper::Milestone::{
    Installing, Served, Serving, Ticketed, WritingCandidate,
};
use seniorobj_harness::paper::adversaries::Starver;
use seniorobj_harness::paper::{Engine, MaskFlaw, Protocol, Stage};
use seniorobj_harness::runner::ThreadId;

use crate::mask::{surround, worst_cost};
use crate::support::Tally;

const ROUNDS: u64 = 500;

/// What `measure` finds on the real mask, and on the one with `flaw`.
fn compare<R: std::fmt::Debug>(flaw: MaskFlaw, measure: impl Fn(Tally) -> R) -> [R; 2] {
    let found = [Protocol::Mask, Protocol::FlawedMask(flaw)].map(Tally::plain).map(measure);
    println!("real and {flaw:?}: {found:?}");
    found
}

/// Plays `script`, and gives the thunks that its victim has helped and whether it has returned.
fn fate(flaw: MaskFlaw, script: fn(&Stage<'_>, &Engine) -> ThreadId) -> [(u64, bool); 2] {
    compare(flaw, |tally| {
        tally.perform_on(&format!("against {flaw:?}"), |stage, engine| {
            let victim = script(stage, engine);
            (stage.cost(victim).helped, stage.has_returned(victim))
        })
    })
}

fn displace(stage: &Stage<'_>, victim: ThreadId) -> ThreadId {
    (0..ROUNDS).for_each(|_| Starver::Displace.round(stage, victim));
    victim
}

/// `later` installs its candidate just before the victim can, and the victim serves that.
fn beat(stage: &Stage<'_>, victim: ThreadId, later: ThreadId) {
    stage.reach(victim, Installing);
    stage.reach(later, Serving);
    stage.until(victim, Served);
}

#[test]
fn reading_the_flags_again_charges_for_later_arrivals() {
    let [real, flawed] = compare(MaskFlaw::Rescan, |tally| {
        [1, 64].map(|crowd| worst_cost(tally, 2, crowd, |_| ()).counts.steps)
    });
    assert!(real[1] == real[0] && flawed[1] > flawed[0] + 3 * 63);
}

#[test]
fn looking_seniors_up_again_is_quadratic() {
    let [real, flawed] = compare(MaskFlaw::NoList, |tally| {
        let [a, b, c] =
            [10, 20, 30].map(|seniors| worst_cost(tally, seniors, 0, |_| ()).counts.steps);
        [b - a, c - b]
    });
    assert!(real[1] == real[0] && flawed[1] > flawed[0]);
}

#[test]
fn lanes_by_seat_charge_for_idle_threads_and_other_objects() {
    let [real, flawed] = compare(MaskFlaw::LanesBySeat, |tally| {
        [|_: &Stage<'_>| (), surround].map(|them| worst_cost(tally, 2, 1, them).counts.steps)
    });
    assert!(real[1] == real[0] && flawed[1] > flawed[0] + 100);
}

/// Two later calls at a time hold the lanes below the victim's, and each installs the one before.
#[test]
fn serving_in_the_order_of_lanes_starves() {
    let fates = fate(MaskFlaw::LaneOrder, |stage, _| {
        let [first, second, victim] = stage.arrivals();
        [first, second].into_iter().for_each(|id| stage.finish(id));
        stage.reach(victim, Ticketed);
        (0..ROUNDS).fold(stage.arrive(), |earlier, _| {
            let later = stage.arrive();
            beat(stage, victim, later);
            stage.finish(earlier);
            later
        });
        victim
    });
    assert_eq!(fates, [(1, true), (ROUNDS, false)]);
}

/// Later calls take their one look while the victim stands just behind its addition.
#[test]
fn a_flag_before_its_announcement_lets_later_calls_pass() {
    const LATER: u64 = Lanes::COUNT as u64 - 1;
    let fates = fate(MaskFlaw::FlagFirst, |stage, _| {
        let victim = stage.arrive();
        let later: Vec<_> = (0..LATER).map(|_| stage.arrive()).collect();
        later.iter().for_each(|&id| _ = stage.reach(id, Installing));
        later.into_iter().for_each(|id| beat(stage, victim, id));
        stage.finish(victim);
        victim
    });
    assert_eq!(fates, [(1, true), (LATER + 1, true)]);
}

#[test]
fn overlooking_calls_without_a_lane_starves_them() {
    let fates = fate(MaskFlaw::NoSharedMask, |stage, _| {
        let holders: [_; Lanes::COUNT] = stage.arrivals();
        let victim = stage.approach();
        holders.into_iter().for_each(|id| stage.finish(id));
        displace(stage, victim)
    });
    assert_eq!(fates, [(1, true), (ROUNDS, false)]);
}

#[test]
fn comparing_tickets_as_numbers_starves_the_last_before_the_wrap() {
    let fates = fate(MaskFlaw::NoWrap, |stage, engine| {
        engine.lock().board.next.store(u64::MAX, SeqCst);
        displace(stage, stage.arrive())
    });
    assert_eq!(fates, [(1, true), (ROUNDS, false)]);
}

#[test]
fn a_cas_loop_never_raises_its_flag() {
    let raised = compare(MaskFlaw::CasLoop, |tally| {
        tally.perform("a later flag in each round", |stage| {
            let victim = stage.approach();
            (0..ROUNDS).any(|_| {
                let later = stage.arrive();
                stage.reach(victim, WritingCandidate);
                stage.finish(later);
                stage.step(victim);
                stage.is_at(victim, Ticketed)
            })
        })
    });
    assert_eq!(raised, [true, false]);
}
