//! The bounds of both back ends: never broken, and reached where the manual says so.

use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::testing::Minimum;
use seniorobj_check::models::Stack;
use seniorobj_harness::paper::Milestone::{Published, Publishing, Served};
use seniorobj_harness::paper::adversaries::{Arrivals, worst_case};
use seniorobj_harness::paper::bounds::{Bounds, Reading, Thunk};
use seniorobj_harness::paper::{Engine, Protocol, Stage, perform};
use seniorobj_harness::runner::{Strategy, ThreadId};

use crate::support::{Tally, assert_counts, assert_pool, default_tries, strategies};

const SENIORITIES: std::ops::RangeInclusive<u64> = 0..=32;

/// Gives a victim `seniority` seniors, and lets `strategy` run them among later arrivals.
fn crowd(stage: &Stage<'_>, seniority: u64, strategy: &mut dyn Strategy) -> ThreadId {
    let victim = (0..=seniority).map(|_| stage.arrive()).last().unwrap();
    assert_eq!(stage.counts(victim).seniority, seniority);
    stage.run(strategy, 24, seniority as usize + 4);
    victim
}

/// Prints the highest reading of each quantity, as a share of its bound.
fn print_closest(title: &str, readings: &[Reading]) {
    let share = |reading: &&Reading| reading.measured * 1_000 / reading.limit.max(1);
    let mut names: Vec<_> = readings.iter().map(|reading| reading.name).collect();
    names.sort_unstable();
    names.dedup();
    let closest = names.into_iter().filter_map(|name| {
        Some(readings.iter().filter(|reading| reading.name == name).max_by_key(share)?.to_string())
    });
    println!("{title}: {}", closest.collect::<Vec<_>>().join(", "));
}

#[test]
fn every_call_keeps_its_bounds_under_random_schedules() {
    for protocol in Protocol::SHIPPED {
        let mut readings = Vec::new();
        for seniority in SENIORITIES {
            for (width, tries) in [(1, 0), (3, 1), (1, default_tries())] {
                let tally = Tally { protocol, width, tries };
                for (name, mut strategy) in strategies(seniority * 4..(seniority + 1) * 4) {
                    tally.perform(&format!("{name}, seniority {seniority}"), |stage| {
                        crowd(stage, seniority, &mut *strategy);
                        readings.extend(stage.calls().flat_map(|id| tally.readings(stage, id)));
                    });
                }
            }
        }
        print_closest(&format!("random, {protocol:?}"), &readings);
    }
}

/// The bounds are tightest for calls with few seniors, so those get many more schedules.
#[test]
fn calls_with_few_seniors_keep_their_bounds() {
    for protocol in Protocol::SHIPPED {
        for (at_once, tries) in [(2, 0), (3, 0), (4, 0), (3, 1), (4, default_tries())] {
            for (name, mut strategy) in strategies(0..25) {
                Tally { protocol, width: 1, tries }
                    .perform(&format!("{name}, {at_once} at once"), |stage| {
                        stage.run(&mut *strategy, 100, at_once)
                    });
            }
        }
    }
}

/// Their thunks also reclaim or grow, so only the lock's own share has an exact bound.
#[test]
fn a_closure_and_a_stack_keep_the_bounds_of_the_lock() {
    for protocol in Protocol::SHIPPED {
        for seniority in SENIORITIES {
            let play = |stage: &Stage<'_>, strategy: &mut dyn Strategy| {
                crowd(stage, seniority, strategy);
                let bounds = Bounds::of(protocol, stage.contention());
                let readings = stage.calls().flat_map(|id| bounds.readings(&stage.cost(id)));
                readings.for_each(Reading::check);
            };
            for (name, mut strategy) in strategies(seniority..=seniority) {
                let name = format!("{name}, seniority {seniority}");
                let counter = |_: &_| Engine::counter(default_tries());
                perform(&format!("a closure, {name}"), protocol, counter, |stage, _| {
                    play(stage, &mut *strategy);
                    assert_counts(stage);
                });
                perform(&format!("a stack, {name}"), protocol, Engine::stack, |stage, _| {
                    play(stage, &mut *strategy);
                    assert_pool(stage, &Stack::new());
                });
            }
        }
    }
}

#[test]
fn an_adversary_reaches_the_bounds_on_thunks_and_turns() {
    for protocol in Protocol::SHIPPED {
        for tries in [0, default_tries()] {
            let tally = Tally { protocol, width: 1, tries };
            for seniority in SENIORITIES {
                tally.perform(&format!("seniority {seniority}"), |stage| {
                    let victim = worst_case(stage, protocol, seniority, Arrivals::NONE);
                    let (cost, bounds) = (stage.cost(victim), Bounds::of(protocol, 0));
                    if tries == 0 && [0, 1, 8, 32].contains(&seniority) {
                        let title = format!("worst case, {protocol:?}, seniority {seniority}");
                        print_closest(&title, &tally.readings(stage, victim));
                    }
                    assert_eq!(cost.counts.seniority, seniority);
                    // On the mask it takes a try to beat an installation, and a senior or a try
                    // to leave a stranger's log in the way.
                    let spared = match (protocol, tries, seniority) {
                        (Protocol::Mask, 0, 0) => (1, 2),
                        (Protocol::Mask, 0, _) => (0, 1),
                        _ => (0, 0),
                    };
                    assert_eq!(cost.helped + spared.0, bounds.helped(seniority));
                    assert_eq!(cost.turns + spared.1, bounds.turns(seniority));
                });
            }
        }
    }
}

#[test]
fn first_tries_end_however_often_they_are_beaten() {
    for protocol in Protocol::SHIPPED {
        let steps_to_ticket = |tries| {
            let tally = Tally { protocol, width: 1, tries };
            tally.perform("every try beaten", |stage| stage.counts(stage.arrive()).steps)
        };
        let (thunk, without) = (Thunk::tally(1), steps_to_ticket(0));
        for tries in [1, 2, default_tries(), u8::MAX] {
            let spent = steps_to_ticket(tries) - without;
            let each = thunk.body..=Bounds::of(protocol, 1).first_try(thunk);
            let all = u64::from(tries) * each.start()..=u64::from(tries) * each.end();
            assert!(all.contains(&spent), "{tries} tries took {spent} steps, not {all:?}");
        }
    }
}

#[test]
fn first_tries_stand_back_for_a_published_call() {
    for protocol in Protocol::SHIPPED {
        Tally { protocol, width: 1, tries: u8::MAX }.perform("a frozen victim", |stage| {
            let victim = stage.arrive();
            stage.reach(victim, Published);
            let before = stage.tenures().len();
            stage.finish(stage.invoke());
            assert_eq!(stage.tenures()[before], stage.holder(victim));
        });
    }
}

#[test]
fn a_call_may_have_to_run_every_seniors_thunk() {
    for protocol in Protocol::SHIPPED {
        for (seniority, width) in SENIORITIES.flat_map(|b| [(b, 1), (b, 16)]) {
            Tally { protocol, width, tries: 0 }.perform(&format!("{seniority} seniors"), |stage| {
                let seniors: Vec<_> = (0..seniority).map(|_| stage.arrive()).collect();
                let victim = stage.arrive();
                for senior in seniors {
                    stage.reach(senior, Published);
                    stage.until(victim, Served);
                    stage.reach(victim, Publishing);
                }
                stage.finish(victim);
                let thunk = Thunk::tally(width);
                let all = seniority * thunk.served_alone() + thunk.served_by_its_caller();
                // An unopposed call neither fetches its thunk nor looks at its panic cell.
                let all = all - if protocol == Protocol::Mask && seniority == 0 { 4 } else { 0 };
                assert_eq!(stage.counts(victim).service_steps, all);
            });
        }
    }
}

/// Calls that wait while keys start over lose their order, so any of them may act as a senior.
#[test]
fn when_keys_start_over_a_call_pays_only_for_those_that_were_waiting() {
    const WAITING: u64 = 6;
    let protocol = Protocol::Minimum;
    for (name, mut strategy) in strategies(0..50) {
        let make = |_: &_| Engine::tally(1, 0);
        perform(&name, protocol, make, |stage, engine| {
            engine.lock().board.next.store(Minimum::ERA - WAITING, SeqCst);
            // Seats are taken in the opposite order to tickets.
            let waiting: Vec<_> = (1..WAITING).map(|_| stage.invoke()).collect();
            waiting.iter().rev().for_each(|&id| stage.take_ticket(id));
            stage.run(&mut *strategy, 100, WAITING as usize + 2);
            assert_counts(stage);
            let limit = Bounds::of(protocol, 0).helped(WAITING);
            for id in waiting {
                Reading::new("thunks helped", stage.cost(id).helped, limit).check();
            }
        });
    }
}
