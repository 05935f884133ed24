//! The two ends of a queue: calls at one that must not miss, or disturb, a call at the other.

use LinearVerb::{ForcePush, Len, Peek, Pop, PopBatch, Push, PushBatch};
use seniorobj::Patience;
use seniorobj_harness::scenario::{Op, Plan, Report, Scenario, Stall};
use seniorobj_harness::subjects::linear::{Kind, Layout};
use seniorobj_harness::subjects::{Linear, LinearVerb};

use crate::support::{assert_reached, name, seeded, seeds, settings, stall_at_every_step};

const QUEUES: [Kind; 2] = [Kind::Queue, Kind::Bounded];

/// Longer than all the other threads' work.
const LONG: u64 = 1 << 30;

fn queue(kind: Kind, len: u8, room: u8) -> Linear {
    Linear { kind, layout: Layout::CopyWord, len, worn: 0, room }
}

/// Each thread runs until it stalls or ends, the first one first. A batch has three items.
fn in_turn(subject: Linear, threads: &[&[LinearVerb]]) -> Scenario<Linear> {
    let op = |&verb| Op::new(verb, if matches!(verb, PushBatch | PopBatch) { 3 } else { 0 });
    let threads = threads.iter().map(|verbs| verbs.iter().map(op).collect()).collect();
    let plan = Plan::Bytes([0, u8::MAX].repeat(64));
    Scenario { plan, patience: Patience::DEFAULT, ..Scenario::new(subject, threads) }
}

/// With every setting, the `rival` calls all come between two steps of `victim`.
fn interrupt(subject: Linear, victim: LinearVerb, rival: &[LinearVerb]) {
    for (seed, (backend, patience)) in (0..).zip(settings()) {
        let scenario = Scenario { backend, patience, ..in_turn(subject, &[&[victim], rival]) };
        stall_at_every_step(&scenario, seed, |_| Some(LONG));
    }
}

/// Stops the first two threads at every pair of steps. Any third runs then, and they end in order.
fn interrupt_twice(subject: Linear, threads: &[&[LinearVerb]]) {
    let stride = if cfg!(debug_assertions) { 5 } else { 1 };
    let reaches = |first, second| {
        let stall = |thread, after| Stall { thread, after, length: Some(LONG << thread) };
        let stalls = vec![stall(0, first), stall(1, second)];
        Scenario { stalls, ..in_turn(subject, threads) }.run("two stalls").disturbances == 2
    };
    let row = |first| (0..).step_by(stride).take_while(|&second| reaches(first, second)).count();
    let rows = (0..).step_by(stride).map(row).take_while(|&runs| runs > 0).count();
    assert!(rows > 1, "the threads were never stopped");
}

/// A push that has committed is not there until its item has arrived, and a length must agree.
#[test]
fn a_length_counts_no_item_that_a_pop_cannot_find() {
    for kind in QUEUES {
        interrupt(queue(kind, 0, 3), Push, &[Len, Pop]);
        interrupt(queue(kind, 0, 3), PushBatch, &[Len, Peek]);
        interrupt(queue(kind, 0, 3), Push, &[Pop, Len, Peek]);
    }
}

#[test]
fn a_batch_arrives_all_at_once() {
    for (kind, worn) in [(Kind::Queue, 0), (Kind::Queue, 62), (Kind::Bounded, 2)] {
        for layout in [Layout::CopyWord, Layout::OwnedWords] {
            let subject = Linear { layout, worn, ..queue(kind, 0, 3) };
            interrupt(subject, PushBatch, &[Pop, Pop, Pop]);
            interrupt(subject, PushBatch, &[PopBatch]);
        }
    }
}

#[test]
fn nothing_reports_on_the_items_that_a_short_batch_has_taken() {
    for kind in QUEUES {
        interrupt(queue(kind, 1, 2), PopBatch, &[Push, Len]);
        interrupt(queue(kind, 1, 2), PopBatch, &[Push, Peek]);
    }
    interrupt(queue(Kind::Bounded, 1, 1), PopBatch, &[Push, Push]);
    interrupt(queue(Kind::Bounded, 1, 1), PopBatch, &[Push, ForcePush]);
    interrupt_twice(queue(Kind::Queue, 1, 0), &[&[PopBatch], &[Push, Len]]);
}

#[test]
fn a_batch_that_fits_in_part_takes_all_the_room() {
    interrupt(queue(Kind::Bounded, 2, 1), PushBatch, &[Pop, Len]);
    interrupt(queue(Kind::Bounded, 1, 2), PushBatch, &[Pop, Pop]);
}

#[test]
fn an_item_is_evicted_or_popped_and_not_both() {
    for len in [1, 2] {
        let full = queue(Kind::Bounded, len, 0);
        interrupt(full, ForcePush, &[Pop, Len, Push]);
        interrupt(full, Pop, &[ForcePush, Len, Len, Pop, ForcePush]);
        interrupt(full, Len, &[ForcePush, Peek, Peek, ForcePush]);
    }
}

/// The second thread makes room and then lends the head, while the first is between two looks at it.
#[test]
fn nothing_is_evicted_from_a_queue_that_has_room() {
    interrupt_twice(queue(Kind::Bounded, 2, 0), &[&[ForcePush], &[Pop, PushBatch]]);
}

/// Each of the rival's calls tries to give the head back.
#[test]
fn a_slow_borrower_gets_the_head() {
    for (backend, patience) in settings() {
        for victim in [ForcePush, Pop, Len] {
            let rival = [Len, Len, ForcePush, Len].repeat(if victim == ForcePush { 1 } else { 60 });
            let rival = [rival, vec![Len; 500]].concat();
            let scenario = in_turn(queue(Kind::Bounded, 1, 0), &[&[victim], &rival]);
            let (backend, plan) = (backend.clone(), Plan::Starving(2));
            let report = Scenario { backend, patience, plan, ..scenario }.run("borrowing");
            assert!(report.calls[0][0].ended < report.calls[1][rival.len() - 1].ended);
        }
    }
}

/// A slow pop must not find a later item in its block, nor follow a link that has changed since.
#[test]
fn a_block_is_used_again_only_after_the_head_has_left_it() {
    for seed in seeds(6) {
        // Sixteen items to a block.
        let subject = Linear { layout: Layout::CopyWords, worn: 14, ..queue(Kind::Queue, 2, 0) };
        let laps =
            [Op::new(PushBatch, 15), Op::new(PushBatch, 20), Op::new(PopBatch, 32)].repeat(2);
        let threads = vec![vec![Op::new(Pop, 0); 2], laps];
        let scenario = Scenario { subject, threads, at_once: 2, ..seeded(seed) };
        stall_at_every_step(&scenario, seed, |_| Some(LONG));
    }
}

/// The next item would take over the buffer, and is never the oldest while the peek lasts.
#[test]
fn a_peek_keeps_its_buffer() {
    for kind in QUEUES {
        interrupt(Linear { layout: Layout::CopyBox, ..queue(kind, 2, 0) }, Peek, &[Pop, Push]);
    }
}

/// Whether the second thread took a ticket while the first was frozen in its last call.
fn last_call_can_hold_up(scenario: &Scenario<Linear>) -> bool {
    let frozen = |after| {
        let stalls = vec![Stall { thread: 0, after, length: None }];
        Scenario { stalls, ..scenario.clone() }.run("frozen")
    };
    let is_in_last_call = |Report { calls, .. }: &Report| {
        calls[0].iter().rev().skip(1).all(|call| call.ended <= Some(calls[1][0].began))
    };
    let reports = (0..).map(frozen).take_while(|report| report.disturbances > 0);
    reports
        .filter(is_in_last_call)
        .any(|report| report.calls[1].iter().any(|call| call.tickets > 0))
}

#[test]
fn a_thread_frozen_at_one_end_costs_the_other_end_nothing() {
    for subject in QUEUES.map(|kind| queue(kind, 2, 3)) {
        assert!(!last_call_can_hold_up(&in_turn(subject, &[&[Push], &[Pop, Peek, Len, Pop, Pop]])));
        assert!(!last_call_can_hold_up(&in_turn(subject, &[&[Pop], &[Push, Push, Push, Push]])));
        assert!(last_call_can_hold_up(&in_turn(subject, &[&[Push], &[Push]])));
    }
}

#[test]
fn the_ends_part_again_once_evictions_stop() {
    let full = queue(Kind::Bounded, 3, 0);
    assert!(last_call_can_hold_up(&in_turn(full, &[&[ForcePush, Pop, Push], &[Pop]])));
    assert!(!last_call_can_hold_up(&in_turn(
        full,
        &[&[ForcePush, Pop, Pop, Len, Len, Push], &[Pop]]
    )));
}

/// Small rings are nearly always empty or full, so the head goes back and forth.
#[test]
fn small_rings_under_random_schedules() {
    let mut most_tickets = 0;
    for seed in seeds(6_000) {
        let mut scenario = seeded::<Linear>(seed);
        let (len, room) = [(1, 0), (0, 1), (1, 1), (2, 0), (2, 1)][seed as usize / 6 % 5];
        scenario.subject = Linear { kind: Kind::Bounded, len, room, worn: 0, ..scenario.subject };
        let report = scenario.run(&name(seed));
        most_tickets =
            report.calls.iter().flatten().fold(most_tickets, |n, call| call.tickets.max(n));
    }
    assert_reached(most_tickets >= 5, "a call that sought the head five times");
}
