//! A slow call is not starved by any number of fast ones.

use seniorobj_harness::scenario::{Op, Plan, Scenario};
use seniorobj_harness::subjects::linear::{Kind, Layout};
use seniorobj_harness::subjects::map::Hashing;
use seniorobj_harness::subjects::*;

use crate::support::settings;

/// The victim takes one step per rival call, so it loses every race that can be lost.
fn outlasts_its_rivals<S: Subject>(subject: S, victim: S::Verb, rival: [S::Verb; 2]) {
    for (backend, patience) in settings() {
        let rival = rival.map(|verb| Op::new(verb, 0)).repeat(200);
        let threads = vec![vec![Op::new(victim, 0)], rival.clone(), rival];
        let scenario = Scenario::new(subject, threads);
        let report =
            Scenario { backend, patience, plan: Plan::Starving(1), ..scenario }.run("starving");
        let ended = |thread: usize| report.calls[thread].last().and_then(|call| call.ended);
        assert!(ended(0) < ended(1), "the victim finished only when it was left alone");
    }
}

#[test]
fn linear() {
    use LinearVerb::{Peek, Pop, Push};
    for kind in [Kind::Queue, Kind::Bounded, Kind::Stack] {
        for victim in [Push, Pop, Peek] {
            let subject = Linear { kind, layout: Layout::CopyWords, len: 2, worn: 0, room: 4 };
            outlasts_its_rivals(subject, victim, [Push, Pop]);
        }
    }
}

#[test]
fn priority() {
    use PriorityVerb::{Peek, Pop, Push};
    for victim in [Push, Pop, Peek] {
        outlasts_its_rivals(Priority { len: 3 }, victim, [Push, Pop]);
    }
}

#[test]
fn keyed() {
    use PriorityVerb::{Peek, Pop, PopAtLeast, Push};
    for victim in [Push, Pop, PopAtLeast, Peek] {
        outlasts_its_rivals(Keyed { len: 3, widths: Widths::Wide }, victim, [Push, Pop]);
    }
}

#[test]
fn map() {
    use MapVerb::{Get, Insert, Remove, Upsert};
    for victim in [Get, Insert, Upsert, Remove] {
        outlasts_its_rivals(Map { hashing: Hashing::Constant, len: 2 }, victim, [Upsert, Insert]);
    }
}

#[test]
fn composed() {
    use ComposedVerb::{Census, Resubmit, Start};
    outlasts_its_rivals(Composed { waiting: 3, running: 1 }, Census, [Start, Resubmit]);
}

#[test]
fn user() {
    use UserVerb::{Count, Read, Refuse, Retitle};
    for victim in [Count, Read, Refuse] {
        outlasts_its_rivals(User { bare_lock: false, len: 0 }, victim, [Count, Retitle]);
    }
}
