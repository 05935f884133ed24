//! What the mask promises beyond Algorithm 1. Every execution ends with a check of all bounds.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::testing::{Access, Lanes, Ticket};
use seniorobj::internal::{Register, Word, parts, run_plain};
use seniorobj::{Patience, SeniorObj};
use seniorobj_collections::Stack;
use seniorobj_harness::paper::Milestone::{Drawn, Ticketed};
use seniorobj_harness::paper::adversaries::{Arrivals, worst_case};
use seniorobj_harness::paper::bounds::Bounds;
use seniorobj_harness::paper::{Cost, Engine, Holder, Protocol, Stage, Subject};
use seniorobj_harness::runner::{Schedule, Setup, call, pause, simulate};

use crate::support::{Tally, strategies};

const LANES: u64 = Lanes::COUNT as u64;
const MASK: Tally = Tally::plain(Protocol::Mask);

/// The victim's cost under the mask's worst schedule, after `prepare`, with a crowd of later calls.
pub fn worst_cost(tally: Tally, seniority: u64, crowd: u64, prepare: fn(&Stage<'_>)) -> Cost {
    tally.perform(&format!("{seniority} seniors and a crowd of {crowd}"), |stage| {
        prepare(stage);
        let arrivals = Arrivals { count: crowd, at_once: crowd };
        stage.cost(worst_case(stage, Protocol::Mask, seniority, arrivals))
    })
}

/// Puts 300 threads that make no call on the first seats, and 100 waiting calls on another object.
pub fn surround(stage: &Stage<'_>) {
    (0..300).for_each(|_| _ = stage.bystander(pause));
    let other = Rc::new(Engine::tally(1, 0));
    for _ in 0..100 {
        let other = Rc::clone(&other);
        stage.reach(stage.bystander(move || _ = other.call(0)), Ticketed);
    }
}

#[test]
fn steps_are_linear_in_seniority() {
    let steps: Vec<_> = (1..LANES).map(|b| worst_cost(MASK, b, 0, |_| ()).counts.steps).collect();
    let growth: BTreeSet<_> = steps.windows(2).map(|pair| pair[1] - pair[0]).collect();
    println!("each senior adds {growth:?} steps");
    assert_eq!(growth.len(), 1, "{steps:?}");
}

#[test]
fn idle_threads_and_other_objects_cost_nothing() {
    for seniority in [0, 2, LANES - 1] {
        let [alone, among] =
            [|_: &Stage<'_>| (), surround].map(|them| worst_cost(MASK, seniority, 1, them));
        assert_eq!(alone.counts.steps, among.counts.steps);
    }
}

#[test]
fn steps_stay_flat_until_a_senior_has_no_lane() {
    for seniority in [2, LANES, LANES + 1, 100] {
        let [few, many] = [1, 128].map(|crowd| worst_cost(MASK, seniority, crowd, |_| ()));
        let steps = [few, many].map(|cost| cost.counts.steps);
        println!("{seniority} seniors, and 1 or 128 later calls at once: {steps:?} steps");
        assert_eq!([few.helped, many.helped], [seniority + 2; 2]);
        assert_eq!(steps[0] == steps[1], seniority <= LANES, "{steps:?}");
    }
}

#[test]
fn hundreds_of_calls_at_once_keep_their_bounds() {
    const CALLS: u64 = 300;
    MASK.perform("300 at once", |stage| {
        let last = (0..CALLS).map(|_| stage.arrive()).last().unwrap();
        stage.finish(last);
        let cost = stage.cost(last);
        println!("299 frozen seniors: {} thunks, {} steps", cost.helped, cost.counts.steps);
        assert_eq!(cost.helped, CALLS);
        stage.finish_all();
        // These raise their flags in another order than they drew their tickets.
        (0..CALLS).for_each(|_| _ = stage.approach());
        stage.run(&mut *Schedule::ALL[1].seeded(1), 50, CALLS as usize);
    });
}

#[test]
fn as_many_callers_as_lanes_all_find_one() {
    for (name, mut strategy) in strategies(0..2) {
        MASK.perform(&name, |stage| {
            stage.run(&mut *strategy, 150, Lanes::COUNT);
            assert!(stage.calls().all(|id| !stage.cost(id).is_crowded));
        });
    }
}

/// Wherever the victim stops, a crowd draws tickets, raises its flags, or comes and goes.
#[test]
fn a_crowd_may_come_after_any_step() {
    for (after, stop) in
        (0..120).flat_map(|after| [Some(Drawn), Some(Ticketed), None].map(|stop| (after, stop)))
    {
        MASK.perform(&format!("after {after} steps, to {stop:?}"), |stage| {
            stage.arrive();
            let victim = stage.invoke();
            (0..after).for_each(|_| _ = stage.step(victim));
            let has_ticket = stage.holder(victim) != Holder::Ticketless;
            for _ in 0..LANES + 2 {
                let later = stage.invoke();
                stop.map_or_else(|| stage.finish(later), |stop| _ = stage.reach(later, stop));
            }
            stage.finish(victim);
            let cost = stage.cost(victim);
            let limit = Bounds::of(Protocol::Mask, 2).management(1);
            assert!(!has_ticket || (cost.helped <= 2 && cost.counts.management_steps() <= limit));
        });
    }
}

/// Calls that draw after the victim but raise their flags first count as its seniors. While they
/// stand still they cost it a look each, and it serves none of them.
#[test]
fn calls_that_overtake_between_ticket_and_flag_cost_one_look_each() {
    let steps = [0, 8, 16, 24, 64].map(|overtakers| {
        MASK.perform(&format!("{overtakers} overtake"), |stage| {
            (0..2).for_each(|_| _ = stage.arrive());
            let victim = stage.approach();
            (0..overtakers).for_each(|_| _ = stage.arrive());
            stage.finish(victim);
            let cost = stage.cost(victim);
            assert_eq!((cost.helped, cost.counts.seniority), (3, 2 + overtakers));
            cost.counts.steps
        })
    });
    println!("2 seniors, and 0, 8, 16, 24 or 64 calls that overtake: {steps:?} steps");
    assert!((1..4).all(|at| steps[at] - steps[at - 1] <= 8 * 6), "{steps:?}");
}

#[test]
fn a_lane_that_changes_hands_leads_to_no_later_call() {
    MASK.perform("a lane changes hands", |stage| {
        let (senior, victim) = (stage.arrive(), stage.arrive());
        stage.finish(senior);
        let later = stage.arrive();
        stage.finish(victim);
        assert_eq!(*stage.tenures(), [senior, victim].map(|id| stage.holder(id)));
        assert!(!stage.has_returned(later));
    });
}

/// The first call stops at each of its steps, and keeps its lane while the others' tickets wrap.
#[test]
fn tickets_wrap_around_under_a_frozen_call() {
    for (after, (name, mut strategy)) in (0..).zip(strategies(0..15)) {
        MASK.perform_on(&format!("{name}, frozen after {after}"), |stage, engine| {
            engine.lock().board.next.store(u64::MAX - after % 5, SeqCst);
            let frozen = stage.approach();
            (0..after).for_each(|_| _ = stage.step(frozen));
            let others: Vec<_> = (0..8).map(|_| stage.arrive()).collect();
            others.iter().rev().for_each(|&id| stage.finish(id));
            let turn_of = |id| stage.tenures().iter().position(|&held| held == stage.holder(id));
            assert!(others.iter().map(|&id| turn_of(id)).is_sorted());
            assert!(turn_of(frozen) < turn_of(others[0]));
            assert_eq!(stage.holder(others[7]), Holder::Call(Ticket(7 - after % 5)));
            stage.run(&mut *strategy, 20, 4);
        });
    }
}

/// The victim takes the lowest lane that it finds free, while the first call stands at each step.
#[test]
fn a_lane_is_free_only_once_its_flag_is_down() {
    for after in 0..60 {
        MASK.perform(&format!("the holder stops after {after} steps"), |stage| {
            let holder = stage.arrive();
            (0..after).for_each(|_| _ = stage.step(holder));
            let (victim, later) = (stage.arrive(), stage.arrive());
            stage.finish(later);
            assert_eq!([victim, later].map(|id| stage.output(id)), [None, Some(2)]);
        });
    }
}

#[test]
fn an_unopposed_call_is_finished_once_wherever_it_stops() {
    for after in 0..40 {
        MASK.perform(&format!("stopped after {after} steps"), |stage| {
            let first = stage.arrive();
            (0..after).for_each(|_| _ = stage.step(first));
            let second = stage.arrive();
            stage.finish(second);
            stage.finish(first);
            assert_eq!([first, second].map(|id| stage.output(id)), [Some(0), Some(1)]);
            assert_eq!(stage.tenures().len(), 2);
        });
    }
}

#[test]
fn an_unopposed_call_resumes_its_panic_and_changes_nothing() {
    let object = SeniorObj::new(Word::default()).with_patience(Patience::ZERO);
    // SAFETY: the thunk carries a flag, and uses only this object's cell.
    let increment = |panics: bool| unsafe {
        run_plain(parts(&object), move |cell, tx| {
            let before = cell.get(tx)?;
            cell.set(tx, before + 1);
            if panics { resume_unwind(Box::new(7_u8)) } else { Ok(before) }
        })
    };
    let panic = catch_unwind(AssertUnwindSafe(|| increment(true))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&7_u8));
    assert_eq!([increment(false), increment(false)], [0, 1]);
}

#[test]
fn an_unopposed_call_takes_few_locked_instructions_and_cache_lines() {
    let [tried, ticketed] = [Patience::DEFAULT, Patience::ZERO].map(|patience| {
        simulate(Setup::named("a push and a pop"), |runner| {
            let stack = Rc::new(Stack::new().with_patience(patience));
            let id = runner.spawn(move || {
                for _ in 0..2 {
                    call(|| stack.push(1_u64));
                    call(|| stack.pop());
                }
            });
            let (mut locked, mut lines) = ([0; 4], [const { BTreeSet::new() }; 4]);
            while let Some(step) = runner.next_step(id) {
                let is_locked = matches!(step.access, Access::Cas | Access::Update);
                let call = runner.calls(id).len() - 1;
                locked[call] += u32::from(is_locked);
                if runner.last_call(id).ended.is_none() {
                    lines[call].insert(step.address / 64);
                }
                runner.step(id);
            }
            ([locked[2], locked[3]], [lines[2].len(), lines[3].len()])
        })
    });
    println!(
        "locked instructions and lines of a push and a pop: {tried:?} tried, {ticketed:?} ticketed"
    );
    assert_eq!((tried.0, ticketed.0), ([2, 1], [8, 7]));
    assert!(ticketed.1.iter().all(|&lines| lines <= 10));
}
