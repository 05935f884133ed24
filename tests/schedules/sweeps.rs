//! One thread stops at every step of every operation, for good or for a while.

use seniorobj_harness::scenario::{Op, Scenario};
use seniorobj_harness::subjects::linear::{Kind, Layout};
use seniorobj_harness::subjects::{
    Keyed, Linear, LinearVerb, PriorityVerb, Subject, User, UserVerb, Widths,
};

use crate::support::{name, on_every_subject, seeded, seeds, stall_at_every_step};

/// The seed's scenario, in which the first thread makes just one call.
fn with_victim<S: Subject>(seed: u64, verb: S::Verb) -> Scenario<S> {
    let mut scenario = seeded::<S>(seed);
    scenario.threads.truncate(3);
    scenario.threads[0] = vec![Op::new(verb, scenario.subject.argument(verb, seed as u8 % 128))];
    scenario
}

/// Each verb with every setting.
fn victims<S: Subject>() -> impl Iterator<Item = (u64, Scenario<S>)> {
    let verb = |seed: u64| S::VERBS[seed as usize / 6 % S::VERBS.len()];
    seeds(6 * S::VERBS.len() as u64)
        // One setting is enough for a long one.
        .filter(move |&seed| !S::is_long(verb(seed)) || seed % 6 == 0)
        .map(move |seed| (seed, with_victim(seed, verb(seed))))
}

/// From a few steps to several calls, so that the thread wakes in the middle of what came next.
fn a_while(after: u64) -> Option<u64> {
    Some(8 + after * 37 % (32 << (after % 5)))
}

on_every_subject!(the_others_finish_while_one_is_frozen);
fn the_others_finish_while_one_is_frozen<S: Subject>() {
    victims::<S>().for_each(|(seed, scenario)| stall_at_every_step(&scenario, seed, |_| None));
}

on_every_subject!(a_late_thread_changes_nothing);
fn a_late_thread_changes_nothing<S: Subject>() {
    victims::<S>().for_each(|(seed, scenario)| stall_at_every_step(&scenario, seed, a_while));
}

#[test]
fn every_linear_operation_on_every_layout_can_be_frozen() {
    use Layout::*;
    let layouts = [OwnedWord, OwnedWords, OwnedBox, CopyWord, CopyWords, CopyBox];
    let mut cases = Vec::new();
    for kind in [Kind::Queue, Kind::Bounded, Kind::Stack] {
        for &verb in Linear::VERBS {
            cases.extend(layouts.map(|layout| (kind, layout, verb)));
        }
    }
    for seed in seeds(cases.len() as u64) {
        let (kind, layout, verb) = cases[seed as usize % cases.len()];
        // Shifted, so that a layout does not always get the same setting.
        let mut scenario = with_victim::<Linear>(seed + seed / 6, verb);
        scenario.subject = Linear { kind, layout, len: 2, worn: 0, room: 1 };
        stall_at_every_step(&scenario, seed, |_| None);
    }
}

#[test]
fn a_late_helper_cannot_disturb_a_recycled_block() {
    use LinearVerb::{Pop, PopBatch, Push, PushBatch};
    let subject =
        Linear { kind: Kind::Queue, layout: Layout::OwnedWord, len: 1, worn: 62, room: 0 };
    // Two items cross into a new block, and then enough follow to use the old one again.
    let crossing = [Push, Push, Pop, Pop].map(|verb| Op::new(verb, 0));
    let lap = [Op::new(PushBatch, 32), Op::new(PopBatch, 30)].repeat(4);
    for seed in seeds(6) {
        let threads = vec![crossing[1..3].to_vec(), [&crossing[..], &lap].concat()];
        let scenario = Scenario { subject, threads, at_once: 2, ..seeded(seed) };
        stall_at_every_step(&scenario, seed, |_| Some(u64::from(u32::MAX)));
    }
}

#[test]
fn a_late_run_never_sees_half_of_two_priorities() {
    use PriorityVerb::{Peek, Pop, PopAtLeast, Push};
    // The leaf is full, so the push takes the seat that the pop has left.
    let subject = Keyed { len: 15, widths: Widths::Wide };
    for seed in seeds(12) {
        let victim = Op::new([Peek, PopAtLeast][seed as usize / 6 % 2], 1);
        let threads = vec![vec![victim], vec![Op::new(Pop, 0), Op::new(Push, 7)]];
        let scenario = Scenario { subject, threads, at_once: 2, ..seeded(seed) };
        stall_at_every_step(&scenario, seed, |_| Some(u64::from(u32::MAX)));
    }
}

#[test]
fn a_log_that_spills_is_helped_like_any_other() {
    use UserVerb::{Count, Spill};
    let threads =
        vec![vec![Op::new(Spill, 0)], [Count, Spill, Count].map(|v| Op::new(v, 0)).into()];
    for seed in seeds(60) {
        let subject = User { bare_lock: false, len: 0 };
        let scenario = Scenario { subject, threads: threads.clone(), at_once: 2, ..seeded(seed) };
        scenario.run(&name(seed));
    }
}
