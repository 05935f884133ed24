//! Histories on which a plain search takes exponential time. The bound is on work, not on time.

use crate::support::{
    Bare, Kind, Mix, edited, register_call, run_on_register, simulate, swap_pops,
};
use fastrand::Rng;
use seniorobj_check::models::{RegisterOp::*, RegisterOutput::*, *};
use seniorobj_check::{Checker, History, Model, ProcessId, Verdict, explain};
use std::fmt::Debug;

/// About a second's worth.
const MOST_STEPS: u64 = 10_000_000;

type RegisterHistory = History<RegisterOp<u32>, RegisterOutput<u32>>;

fn quickly<M: Model>(model: &M, history: &History<M::Input, M::Output>) -> Verdict {
    Checker::new()
        .check_with_progress(model, history, |progress| assert!(progress.steps < MOST_STEPS))
}

/// Asserts that at most `most` calls are blamed and that the whole history was explained.
fn assert_blamed<M>(model: &M, history: &History<M::Input, M::Output>, most: usize) -> String
where
    M: Model<State: Debug, Input: Debug, Output: Debug>,
{
    let verdict = quickly(model, history);
    let at_fault = verdict.violation().expect("a violation").operations();
    assert!(at_fault.len() <= most, "{}", verdict.describe(history));
    let why = explain(model, history, &verdict).to_string();
    assert!(why.starts_with("the "), "{why}");
    why
}

fn crash(history: &mut RegisterHistory, inputs: impl IntoIterator<Item = RegisterOp<u32>>) {
    inputs.into_iter().for_each(|input| _ = history.invoke(ProcessId(1), input));
}

fn read(history: &mut RegisterHistory, values: impl IntoIterator<Item = u32>) {
    for value in values {
        let id = history.invoke(ProcessId(0), Read);
        history.complete(id, Value(value));
    }
}

#[test]
fn crashed_writes_that_nobody_saw_cost_little_in_any_model() {
    let mut history = History::new();
    crash(&mut history, (1..=80).map(Write));
    read(&mut history, [7, 3, 99]);
    assert_blamed(&Register::new(0), &history, 1);
    assert_blamed(&Bare(Register::new(0)), &history, 2);
}

#[test]
fn a_crashed_write_takes_effect_once() {
    let mut history = History::new();
    crash(&mut history, (1..=80).map(Write));
    read(&mut history, (1..=80).rev());
    assert_eq!(quickly(&Register::new(0), &history), Verdict::Linearizable);
    read(&mut history, [40]);
    let why = assert_blamed(&Register::new(0), &history, 3);
    assert!(why.ends_with(" Value(1) was possible"), "{why}");
}

#[test]
fn crashed_calls_on_a_few_values_are_counted_not_permuted() {
    let mut history = History::new();
    crash(&mut history, (0..60).map(|call| Write(call % 5)));
    crash(&mut history, (0..30).map(|call| Cas { expected: call % 5, new: call % 3 }));
    read(&mut history, (0..60).map(|call| call % 5));
    assert_eq!(quickly(&Register::new(9), &history), Verdict::Linearizable);
    read(&mut history, [9]);
    assert_blamed(&Register::new(9), &history, 2);
}

#[test]
fn a_wrong_read_deep_among_crashes_is_cut_down() {
    for (seed, values) in [(1, 5), (2, 5), (3, 12), (4, u32::MAX)] {
        let (rng, mut value) = (&mut Rng::with_seed(seed), 0);
        let choose = |rng: &mut Rng| register_call(values, rng);
        let right =
            simulate(rng, 5, 5000, 0.01, choose, |input| run_on_register(&mut value, input));
        assert_eq!(quickly(&Register::new(0), &right), Verdict::Linearizable);

        let (mut victim, stale) = (Some(4000), if values == u32::MAX { 0 } else { values });
        let wrong = edited(&right, |index, output, _| {
            if matches!(output, Some(Value(_)))
                && victim.take_if(|victim| index >= *victim).is_some()
            {
                *output = Some(Value(stale));
            }
            true
        });
        assert_blamed(&Register::new(0), &wrong, 2);
    }
}

#[test]
fn a_second_holder_deep_in_a_mutex_history_is_cut_down() {
    let mut history = History::new();
    for call in (0..10_000).filter(|&call| call != 9001) {
        let input = [MutexOp::Acquire, MutexOp::Release][call as usize % 2];
        // Each release overlaps the next acquire.
        history.add_completed(ProcessId(0), input, (), 10 * call..=10 * call + 5 + call % 2 * 10);
    }
    assert_blamed(&Mutex::new(), &history, 2);
}

fn repeated_values<M>(model: M, kind: Kind, mix: Mix)
where
    M: Model<State: Debug, Input = CollectionOp<u32>, Output = CollectionOutput<u32>>,
{
    for seed in 0..3 {
        let right = Mix { duplicates: true, ..mix }.history(kind, &mut Rng::with_seed(seed));
        assert_eq!(quickly(&model, &right), Verdict::Linearizable);
        // Equal values and overlapping calls make most single swaps harmless.
        let wrong =
            (0..40).fold(right, |history, pop| swap_pops(&history, 700 + 3 * pop, 850 + 3 * pop));
        if mix.crash_rate == 0.0 {
            assert_blamed(&model, &wrong, 10);
        } else {
            assert!(!matches!(quickly(&model, &wrong), Verdict::Unknown(_)));
        }
    }
}

#[test]
fn a_thousand_calls_on_a_queue_of_repeated_values() {
    let mix = Mix::pushes_and_pops(8, 1000);
    for mix in [
        mix,
        Mix { push_share: 0.7, ..mix },
        Mix { peeks: true, ..mix },
        Mix { crash_rate: 0.005, ..mix },
    ] {
        repeated_values(Queue::new(), Kind::Queue, mix);
    }
}

#[test]
fn two_hundred_calls_on_a_stack_of_repeated_values() {
    let mix = Mix { duplicates: true, ..Mix::pushes_and_pops(4, 200) };
    for seed in 0..3 {
        let right = mix.history(Kind::Stack, &mut Rng::with_seed(seed));
        assert_eq!(quickly(&Stack::new(), &right), Verdict::Linearizable);
    }
}

#[test]
fn a_thousand_calls_on_a_priority_queue_of_repeated_values() {
    repeated_values(PriorityQueue::new(), Kind::PriorityQueue, Mix::pushes_and_pops(4, 1000));
}
