//! The paper's four critical interleavings, in the order of its appendix.
//!
//! Every execution ends with a check of all results and all bounds.

use seniorobj_harness::paper::Milestone::{
    Installing, Published, Publishing, Served, Serving, WritingCandidate,
};
use seniorobj_harness::paper::bounds::Thunk;
use seniorobj_harness::paper::reference::OwnerVariant;
use seniorobj_harness::paper::{Protocol, Stage};
use seniorobj_harness::runner::ThreadId;

use crate::support::{Tally, on_every_lock, on_printed};

#[track_caller]
fn assert_tenures<const N: usize>(stage: &Stage<'_>, calls: [ThreadId; N]) {
    assert_eq!(*stage.tenures(), calls.map(|id| stage.holder(id)));
}

#[test]
fn a_stale_candidate_may_be_installed_but_leaves_its_senior_in_place() {
    on_every_lock("a stale candidate", |stage| {
        let [senior, stale, later] = stage.arrivals();
        stage.reach(stale, Installing);
        stage.reach(senior, Published);
        stage.finish(stale);
        stage.finish(later);
        assert_tenures(stage, [stale, senior, later]);
    });
}

#[test]
fn a_call_that_finishes_during_the_handshake_is_not_installed_again() {
    for pause in 0..=Thunk::tally(1).service() {
        on_every_lock(&format!("a pause after {pause} steps"), |stage| {
            let [x, helper] = stage.arrivals();
            stage.reach(x, Published);
            stage.reach(helper, Published);
            stage.steps_before(helper, pause, Installing);
            stage.finish(x);
            stage.finish(helper);
            assert_tenures(stage, [x, helper]);
        });
    }
}

#[test]
fn a_late_run_changes_nothing() {
    let steps = 0..=Thunk::tally(1).service();
    for (lead, pause) in steps.clone().flat_map(|lead| steps.clone().map(move |at| (lead, at))) {
        on_every_lock(&format!("{lead} steps ahead, a pause after {pause}"), |stage| {
            let [x, first, second, late] = stage.arrivals();
            stage.reach(x, Serving);
            stage.steps_before(x, lead, Served);
            stage.reach(late, Published);
            stage.steps_before(late, pause, Served);
            stage.finish(x);
            stage.finish(first);
            stage.reach(second, Serving);
            // This one takes over the record of `x`, and overwrites what the late run is reading.
            stage.arrive();
            stage.finish(late);
        });
    }
}

/// The engine's release is the closing of the log, so there only the caller resets before it.
#[test]
fn a_candidate_published_between_reset_and_release_waits_and_survives() {
    let publish_in_the_gap = |stage: &Stage<'_>, [x, helper, y]: [ThreadId; 3], is_mask| {
        stage.finish(x);
        stage.reach(y, Published);
        stage.step(y);
        stage.until(y, Published);
        assert_tenures(stage, [x]);
        assert_eq!(stage.cost(y).tenures, 1, "it did not find the lock taken");
        stage.finish(helper);
        let later = stage.arrive();
        stage.finish(later);
        // On the mask the helper's flag was up first, which makes it a senior.
        let [second, third] = if is_mask { [helper, y] } else { [y, helper] };
        assert_tenures(stage, [x, second, third, later]);
    };
    let begin = |stage: &Stage<'_>| {
        let [x, y, helper] = stage.arrivals();
        stage.reach(x, Installing);
        stage.reach(helper, Serving);
        // It loses the installation, and its next step tests whether it is done.
        stage.step(x);
        [x, helper, y]
    };
    for protocol in Protocol::SHIPPED {
        Tally::plain(protocol).perform("a log left open", |stage| {
            let calls @ [_, helper, _] = begin(stage);
            stage.apply_without_closing(helper);
            publish_in_the_gap(stage, calls, protocol == Protocol::Mask);
        });
    }
    on_printed("a release put off", OwnerVariant::Tagged, |stage| {
        let calls @ [_, helper, _] = begin(stage);
        stage.pass(helper, WritingCandidate);
        publish_in_the_gap(stage, calls, false);
    });
}

#[test]
fn a_late_reset_leaves_the_next_candidate_in_place() {
    let script = |stage: &Stage<'_>| {
        let [x, y, later, helper] = stage.arrivals();
        stage.reach(x, Published);
        stage.reach(helper, Served);
        assert!(stage.reach(helper, WritingCandidate));
        stage.finish(x);
        stage.reach(y, Published);
        stage.step(helper);
        stage.finish(later);
        assert_tenures(stage, [x, y, later]);
    };
    Tally::plain(Protocol::Minimum).perform("a late reset", script);
    on_printed("a late reset", OwnerVariant::Tagged, script);
}

#[test]
fn a_finished_call_publishes_at_most_once_more() {
    on_every_lock("a stale publication", |stage| {
        let [x, helper, later] = stage.arrivals();
        stage.reach(x, Installing);
        stage.reach(helper, Serving);
        let turns = stage.cost(x).turns;
        stage.reach(x, Publishing);
        stage.finish(helper);
        stage.reach(x, Published);
        stage.finish(later);
        stage.finish(x);
        assert_eq!(stage.cost(x).turns, turns + 1);
        assert_tenures(stage, [x, helper, later]);
    });
}
