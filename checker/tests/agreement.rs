//! The monitors must agree with the general search, and the general search with brute force.
//!
//! The seed is fixed. Set `PROPTEST_CASES` for a longer run.

mod support;

use fastrand::Rng;
use seniorobj_check::models::*;
use seniorobj_check::{History, Model, ProcessId, Verdict, check};
use std::fmt::Debug;
use support::reference::{brute_force, damage, for_many, jitter, mixes};
use support::{Bare, CollectionHistory, Kind, edited, only, simulate};

/// Values with independent random intervals, which nest and cross in ways that simulation seldom
/// reaches. Some stay, for the pending pops to take.
fn scattered(values: u32, rng: &mut Rng) -> CollectionHistory {
    use {CollectionOp::*, CollectionOutput::*};
    let mut history = History::new();
    let (longest, peeks, pending) = (rng.u64(1..14), rng.usize(..3), rng.usize(..4));
    let around = |at: u64, rng: &mut Rng| at - rng.u64(..longest)..=at + rng.u64(..longest);
    let process = ProcessId(0);
    for value in 0..values {
        let pushed = rng.u64(20..60);
        let popped = pushed + rng.u64(..30);
        history.add_completed(process, Push(value), Pushed, around(pushed, rng));
        for _ in 0..rng.usize(..=peeks) {
            history.add_completed(
                process,
                Peek,
                Value(Some(value)),
                around(rng.u64(pushed..=popped), rng),
            );
        }
        if rng.usize(..5) > pending {
            history.add_completed(process, Pop, Value(Some(value)), around(popped, rng));
        }
    }
    for _ in 0..rng.usize(..3) {
        history.add_completed(process, Pop, Value(None), around(rng.u64(20..90), rng));
    }
    for _ in 0..pending {
        history.add_pending(process, Pop, rng.u64(20..70));
    }
    history
}

/// Checks the verdict, and that the calls at fault are a violation with or without the pending pops.
fn agrees_with_search<M>(model: M, history: &CollectionHistory) -> bool
where
    M: Model<Input = CollectionOp<u32>, Output = CollectionOutput<u32>> + Copy,
{
    let verdict = check(&model, history);
    let expected = check(&Bare(model), history);
    assert_eq!(verdict.to_string(), expected.to_string(), "{history:?}");
    if let Verdict::NotLinearizable(violation) = &verdict {
        let with_pending_pops = edited(history, |index, output, _| {
            let is_pending_pop =
                output.is_none() && *history.operations()[index].input() == CollectionOp::Pop;
            is_pending_pop || violation.operations().iter().any(|id| id.index() == index)
        });
        let alone = only(history, violation.operations());
        let shown = || format!("{}\n{history:?}", verdict.describe(history));
        assert!(check(&Bare(model), &alone).violation().is_some(), "{}", shown());
        assert!(check(&Bare(model), &with_pending_pops).violation().is_some(), "{}", shown());
    }
    verdict.is_linearizable()
}

fn monitor_agrees<M>(model: M, kind: Kind)
where
    M: Model<Input = CollectionOp<u32>, Output = CollectionOutput<u32>> + Copy,
{
    for_many(1000, mixes(13), |mix, rng| {
        let right = mix.history(kind, rng);
        assert_eq!(check(&model, &right), Verdict::Linearizable, "{right:?}");
        agrees_with_search(model, &damage(&right, rng))
    });
    for_many(1000, 2..=5u32, |values, rng| agrees_with_search(model, &scattered(values, rng)));
}

/// Gives the pops floors. One that found nothing may then be right though the queue was not empty.
fn with_floors(history: &CollectionHistory, rng: &mut Rng) -> CollectionHistory {
    let mut changed = History::new();
    for operation in history.operations() {
        let floor = match operation.output() {
            Some(&CollectionOutput::Value(Some(value))) => value + u32::from(rng.u8(..8) == 0),
            _ => rng.u32(..6),
        };
        let input = match *operation.input() {
            CollectionOp::Pop => CollectionOp::PopAtLeast(floor),
            other => other,
        };
        let (process, called) = (operation.process(), operation.called());
        match operation.output().zip(operation.returned()) {
            Some((&output, end)) => changed.add_completed(process, input, output, called..=end),
            None => changed.add_pending(process, input, called),
        };
    }
    changed
}

#[test]
fn pop_at_least_is_judged_as_by_the_search() {
    for_many(300, 1..=4u32, |values, rng| {
        let history = with_floors(&scattered(values, rng), rng);
        agrees_with_search(Queue::new(), &history);
        agrees_with_search(Stack::new(), &history);
        agrees_with_search(PriorityQueue::new(), &history)
    });
}

#[test]
fn queue_monitor_agrees_with_search() {
    monitor_agrees(Queue::new(), Kind::Queue);
}

#[test]
fn stack_monitor_agrees_with_search() {
    monitor_agrees(Stack::new(), Kind::Stack);
}

#[test]
fn priority_queue_monitor_agrees_with_search() {
    monitor_agrees(PriorityQueue::new(), Kind::PriorityQueue);
}

/// Checks the verdict, that no choice of the other calls explains those at fault, and that every
/// one of those is needed.
fn agrees_with_brute_force<M>(model: &M, history: &History<M::Input, M::Output>) -> bool
where
    M: Model<Input: Debug, Output: Debug>,
{
    let verdict = check(model, history);
    assert_eq!(verdict.is_linearizable(), brute_force(model, history, |_| true), "{history:?}");
    if !verdict.is_linearizable() {
        let at_fault: Vec<_> =
            verdict.violation().unwrap().operations().iter().map(|id| id.index()).collect();
        assert!(
            !brute_force(model, history, |index| at_fault.contains(&index)),
            "{at_fault:?} of {history:?}"
        );
        for spared in &at_fault {
            let required = |index| index != *spared && at_fault.contains(&index);
            assert!(brute_force(model, history, required), "{at_fault:?} of {history:?}");
        }
    }
    verdict.is_linearizable()
}

/// Simulates a right history, then damages it.
fn search_agrees<M, S: Default>(
    model: M,
    choose: fn(&mut Rng) -> M::Input,
    apply: fn(&mut S, &M::Input) -> M::Output,
) where
    M: Model<Input: Debug + Clone, Output: Debug + Clone>,
{
    for_many(
        2000,
        (1..=4usize, 5..=9usize, 0.0..0.2),
        |(processes, operations, crash_rate), rng| {
            let mut state = S::default();
            let right = simulate(rng, processes, operations, crash_rate, choose, |input| {
                apply(&mut state, input)
            });
            assert_eq!(check(&model, &right), Verdict::Linearizable, "{right:?}");
            agrees_with_brute_force(&model, &jitter(&right, rng))
        },
    );
}

#[test]
fn search_agrees_with_brute_force_on_a_queue() {
    for_many(2000, mixes(8), |mix, rng| {
        let history = damage(&mix.history(Kind::Queue, rng), rng);
        agrees_with_brute_force(&Bare(Queue::new()), &history)
    });
}

#[test]
fn search_agrees_with_brute_force_on_a_register() {
    let choose = |rng: &mut Rng| support::register_call(3, rng);
    search_agrees(Register::new(0), choose, support::run_on_register);
}

#[test]
fn search_agrees_with_brute_force_on_a_map() {
    use MapOp::*;
    let choose = |rng: &mut Rng| match (rng.u8(..4), rng.usize(..2)) {
        (0, key) => Get(key),
        (1, key) => Remove(key),
        (_, key) => Insert(key, rng.u8(..3)),
    };
    search_agrees(Map::new(), choose, |map: &mut [Option<u8>; 2], input| match *input {
        Get(key) => map[key],
        Insert(key, value) => map[key].replace(value),
        Remove(key) => map[key].take(),
        _ => unreachable!(),
    });
}

#[test]
fn search_agrees_with_brute_force_on_a_store_of_strings() {
    use {KvOp::*, KvOutput::*};
    let choose = |rng: &mut Rng| {
        let (key, text) =
            (rng.usize(..6) / 5, ["", "a", "b", "ab", "é"][rng.usize(..5)].to_owned());
        match rng.u8(..5) {
            0 | 1 => Get(key),
            2 => Put(key, text),
            _ => Append(key, text),
        }
    };
    search_agrees(Kv::new(), choose, |store: &mut [String; 2], input| match input {
        Get(key) => Value(store[*key].clone()),
        Put(key, text) => (store[*key].clone_from(text), Written).1,
        Append(key, text) => (store[*key].push_str(text), Written).1,
        _ => unreachable!(),
    });
}
