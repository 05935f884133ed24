//! Verdicts, blame and explanations against brute force. Set `PROPTEST_CASES` for a longer run.

use crate::support::reference::{brute_force, damage, for_many, jitter, mixes};
use crate::support::{
    Bare, Kind, Mix, edited, only, register_call, run_on_register, simulate, swap_pops,
};
use fastrand::Rng;
use seniorobj_check::models::*;
use seniorobj_check::{History, Model, OperationId, Verdict, check, explain};
use std::fmt::Debug;

trait Shown: Model<State: Debug, Input: Debug + Clone, Output: Debug + Clone> {}

impl<M: Model<State: Debug, Input: Debug + Clone, Output: Debug + Clone>> Shown for M {}

/// `order` respects the model and the times, and has every call that returned before `time`.
fn assert_works<M: Shown>(
    model: &M,
    history: &History<M::Input, M::Output>,
    order: &[OperationId],
    time: u64,
) {
    let mut state = model.init();
    let mut left: Vec<_> = history.operations().iter().enumerate().collect();
    for &id in order {
        let op = &history[id];
        left.remove(
            left.iter().position(|&(index, _)| index == id.index()).expect("no call twice"),
        );
        let jumps_ahead =
            left.iter().any(|(_, other)| other.returned().is_some_and(|at| at < op.called()));
        let next = model.step(&state, op.input(), op.output()).filter(|_| !jumps_ahead);
        state = next.unwrap_or_else(|| panic!("{id:?} in {order:?} of {history:?}"));
    }
    assert!(
        left.iter().all(|(_, op)| op.returned().is_none_or(|at| at >= time)),
        "{order:?} of {history:?}"
    );
}

/// Checks the verdict and its explanation. `outputs` has every output that any call can have.
fn agrees<M: Shown>(
    model: &M,
    history: &History<M::Input, M::Output>,
    outputs: &[M::Output],
) -> bool {
    let verdict = check(model, history);
    assert_eq!(verdict.is_linearizable(), brute_force(model, history, |_| true), "{history:?}");
    let why = explain(model, history, &verdict);
    let Some(stuck) = why.stuck() else {
        assert_eq!(verdict, Verdict::Linearizable, "{history:?}");
        assert_works(model, history, why.order(), u64::MAX);
        return true;
    };
    let time = history[stuck].returned().unwrap();
    assert_works(model, history, why.order(), time);
    let is_due = |index: usize| history.operations()[index].returned() <= Some(time);
    assert!(!brute_force(model, history, is_due), "{why} in {history:?}");

    let sentence = why.to_string();
    let (_, objection) =
        sentence.split_once(", but only ").or(sentence.split_once(", which ")).unwrap();
    for output in outputs {
        let mended = edited(history, |index, found, _| {
            if index == stuck.index() {
                *found = Some(output.clone());
            }
            true
        });
        let is_named =
            objection.contains("was possible") && objection.contains(&format!("{output:?}"));
        assert_eq!(
            is_named,
            brute_force(model, &mended, is_due),
            "{output:?}: {why} in {history:?}"
        );
    }
    false
}

fn repeated_values_agree<M>(model: M, kind: Kind)
where
    M: Shown<Input = CollectionOp<u32>, Output = CollectionOutput<u32>>,
{
    let values = (0..4).map(Some).chain([None]).map(CollectionOutput::Value);
    let outputs: Vec<_> = values.chain((0..14).map(CollectionOutput::Length)).collect();
    for_many(1000, mixes(13), |mix, rng| {
        let right = Mix { duplicates: true, ..mix }.history(kind, rng);
        assert!(agrees(&model, &right, &outputs));
        agrees(&model, &damage(&right, rng), &outputs)
    });
}

#[test]
fn a_queue_with_repeated_values() {
    repeated_values_agree(Queue::new(), Kind::Queue);
}

#[test]
fn a_stack_with_repeated_values() {
    repeated_values_agree(Stack::new(), Kind::Stack);
}

#[test]
fn a_priority_queue_with_repeated_values() {
    repeated_values_agree(PriorityQueue::new(), Kind::PriorityQueue);
}

#[test]
fn what_is_left_of_repeated_values_is_a_violation() {
    for_many(100, 2..=4usize, |processes, rng| {
        let mix =
            Mix { duplicates: true, peeks: rng.bool(), ..Mix::pushes_and_pops(processes, 60) };
        let history = swap_pops(&mix.history(Kind::Queue, rng), rng.usize(..60), rng.usize(..60));
        let verdict = check(&Queue::new(), &history);
        if let Some(violation) = verdict.violation() {
            let alone = only(&history, violation.operations());
            assert!(!brute_force(&Queue::new(), &alone, |_| true), "{history:?}");
        }
        verdict.is_linearizable()
    });
}

type RegisterHistory = History<RegisterOp<u32>, RegisterOutput<u32>>;

/// A right history with one read changed, and in half of them no swap that failed.
fn register(calls: usize, values: u32, crash_rate: f64, rng: &mut Rng) -> RegisterHistory {
    let (mut value, processes) = (0, rng.usize(1..=3));
    let choose = |rng: &mut Rng| register_call(values, rng);
    let right = simulate(rng, processes, calls, crash_rate, choose, |input| {
        run_on_register(&mut value, input)
    });
    let (mut victim, keeps_failures) = (Some(rng.usize(..calls)), rng.bool());
    edited(&right, |index, output, _| {
        if let Some(RegisterOutput::Value(found)) = output
            && victim.take_if(|victim| index >= *victim).is_some()
        {
            *found = rng.u32(..values);
        }
        keeps_failures || *output != Some(RegisterOutput::Swapped(false))
    })
}

#[test]
fn a_register_with_many_crashes() {
    use RegisterOutput::*;
    let outputs: Vec<_> = (0..5).map(Value).chain([Swapped(false), Swapped(true)]).collect();
    for_many(500, (6..=24usize, 2..=5u32), |(calls, values), rng| {
        let history = jitter(&register(calls, values, 0.2, rng), rng);
        agrees(&Bare(Register::new(0)), &history, &[]);
        agrees(&Register::new(0), &history, &outputs)
    });
}

/// Long enough for narrowing to summarise the calls that it excuses.
#[test]
fn the_other_calls_do_not_explain_those_at_fault_in_a_long_history() {
    for_many(40, 2..=4u32, |values, rng| {
        let history = register(150, values, 0.005, rng);
        let verdict = check(&Register::new(0), &history);
        let is_at_fault = |index| {
            verdict
                .violation()
                .is_none_or(|violation| violation.operations().iter().any(|id| id.index() == index))
        };
        assert_eq!(
            verdict.is_linearizable(),
            brute_force(&Register::new(0), &history, is_at_fault),
            "{history:?}"
        );
        verdict.is_linearizable()
    });
}

#[test]
fn one_key_of_a_map_with_many_crashes() {
    let choose = |rng: &mut Rng| {
        [MapOp::Get(()), MapOp::Remove(()), MapOp::Insert((), rng.u8(..3))][rng.usize(..4).min(2)]
    };
    for_many(500, (1..=3usize, 6..=16usize), |(processes, calls), rng| {
        let mut value = None;
        let right = simulate(rng, processes, calls, 0.2, choose, |input| match *input {
            MapOp::Insert((), new) => value.replace(new),
            MapOp::Remove(()) => value.take(),
            _ => value,
        });
        agrees(&Map::new(), &jitter(&right, rng), &[None, Some(0), Some(1), Some(2)])
    });
}

#[test]
fn a_mutex() {
    for_many(1000, (1..=5usize, 3..=14usize), |(processes, calls), rng| {
        let mut turn = 0;
        let choose = |rng: &mut Rng| {
            turn += rng.usize(..8).min(1);
            [MutexOp::Release, MutexOp::Acquire][turn % 2]
        };
        agrees(&Mutex::new(), &simulate(rng, processes, calls, 0.1, choose, |_| ()), &[])
    });
}
