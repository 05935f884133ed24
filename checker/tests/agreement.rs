//! The monitors must agree with the general search, and the general search with brute force.
//!
//! The seed is fixed. Set `PROPTEST_CASES` for a longer run.

mod support;

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use seniorobj_check::models::*;
use seniorobj_check::{History, Model, Operation, ProcessId, Verdict, check};
use std::cell::Cell;
use std::fmt::Debug;
use support::{Bare, CollectionHistory, Kind, Mix, edited, only, simulate, swap_pops};

/// The definition: tries every order of every choice of calls. It may skip those not `required`.
fn brute_force<M: Model>(
    model: &M,
    history: &History<M::Input, M::Output>,
    required: impl Fn(usize) -> bool,
) -> bool {
    type Left<'a, M> = (&'a Operation<<M as Model>::Input, <M as Model>::Output>, bool);
    fn extend<M: Model>(model: &M, state: &M::State, left: &[Left<'_, M>]) -> bool {
        left.iter().all(|&(_, required)| !required)
            || left.iter().any(|&(next, _)| {
                let precedes =
                    |op: &Operation<_, _>| op.returned().is_some_and(|at| at < next.called());
                !left.iter().any(|&(op, required)| required && precedes(op))
                    && model.step(state, next.input(), next.output()).is_some_and(|state| {
                        let rest =
                            left.iter().filter(|(op, _)| !std::ptr::eq(*op, next) && !precedes(op));
                        extend(model, &state, &rest.copied().collect::<Vec<_>>())
                    })
            })
    }
    let operations = history.operations().iter().enumerate();
    let all: Vec<_> =
        operations.map(|(index, op)| (op, op.output().is_some() && required(index))).collect();
    all.iter().all(|(first, _)| {
        let same_key =
            all.iter().filter(|(op, _)| model.key(op.input()) == model.key(first.input()));
        extend(model, &model.init(), &same_key.copied().collect::<Vec<_>>())
    })
}

/// Runs `agrees`, which says whether its history was linearizable, and makes sure both were common.
fn for_many<S: Strategy>(cases: u32, strategy: S, agrees: impl Fn(S::Value, &mut Rng) -> bool) {
    let mut config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    let (cases, right) = (config.cases, Cell::new(0));
    let outcome =
        TestRunner::new(config).run(&(strategy, any::<u64>().no_shrink()), |(value, seed)| {
            right.set(right.get() + u32::from(agrees(value, &mut Rng::with_seed(seed))));
            Ok(())
        });
    outcome.unwrap();
    assert!(
        (cases / 10..cases / 10 * 9).contains(&right.get()),
        "{} of {cases} were right",
        right.get()
    );
}

/// Moves some calls in time, and sometimes coarsens the clock so that times tie.
fn jitter<I: Clone, O: Clone>(history: &History<I, O>, rng: &mut Rng) -> History<I, O> {
    let (count, tick) = (history.operations().len(), rng.u64(1..=3));
    let moved: Vec<_> = (0..rng.usize(..4)).map(|_| rng.usize(..count)).collect();
    edited(history, |index, _, times| {
        if moved.contains(&index) {
            let start = rng.u64(..2 * count as u64);
            *times = [start, start + rng.u64(..5)];
        }
        *times = times.map(|time| time / tick);
        true
    })
}

fn damage(history: &CollectionHistory, rng: &mut Rng) -> CollectionHistory {
    use CollectionOutput::*;
    let count = history.operations().len();
    let history = swap_pops(history, rng.usize(..count), rng.usize(..2 * count));
    let victim = rng.usize(..count);
    let history = edited(&history, |index, output, _| {
        match output {
            Some(Value(found)) if index == victim && rng.bool() => *found = None,
            Some(Value(_)) if index == victim => return false,
            Some(Length(length)) if index == victim => *length ^= 1,
            _ => {}
        }
        true
    });
    jitter(&history, rng)
}

fn mixes(most_operations: usize) -> impl Strategy<Value = Mix> {
    let crash_rates = prop::sample::select(&[0.0, 0.0, 0.05, 0.15][..]);
    let rarely = || prop::bool::weighted(0.2);
    (1..=4usize, 3..=most_operations, crash_rates, 0.4..0.7, any::<bool>(), rarely(), rarely())
        .prop_map(|(processes, operations, crash_rate, push_share, peeks, lens, duplicates)| Mix {
            processes,
            operations,
            crash_rate,
            push_share,
            peeks,
            lens,
            duplicates,
        })
}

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
    use {RegisterOp::*, RegisterOutput::*};
    let choose = |rng: &mut Rng| match rng.u8(..3) {
        0 => Read,
        1 => Write(rng.u8(..3)),
        _ => Cas { expected: rng.u8(..3), new: rng.u8(..3) },
    };
    search_agrees(Register::new(0), choose, |value: &mut u8, input| match *input {
        Write(new) => (*value = new, Written).1,
        Cas { expected, new } if *value == expected => (*value = new, Swapped(true)).1,
        Cas { .. } => Swapped(false),
        _ => Value(*value),
    });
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
