//! Budgets, long histories and the edges of the library's interface.

mod support;

use fastrand::Rng;
use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, *};
use seniorobj_check::{Checker, History, Limit, Model, ProcessId, Verdict, check};
use std::time::Duration;
use support::{Bare, CollectionHistory, Kind, Mix, edited, only, swap_pops};

const PROCESS: ProcessId = ProcessId(0);

/// No search gets through all the orders of these writes to learn that the read is wrong.
fn hopeless() -> History<KvOp<u8>, KvOutput> {
    let mut history = History::new();
    for value in 0..60 {
        history.add_completed(PROCESS, KvOp::Put(0, value.to_string()), KvOutput::Written, 0..=1);
    }
    history.add_completed(PROCESS, KvOp::Get(0), KvOutput::Value("never".into()), 2..=3);
    history
}

#[test]
fn an_exhausted_budget_gives_unknown() {
    let hurried = Checker::new().timeout(Duration::from_millis(20));
    assert_eq!(hurried.check(&Kv::new(), &hopeless()), Verdict::Unknown(Limit::Time));

    let mut reports = Vec::new();
    let cramped = Checker::new().memory_limit(4 << 20);
    let verdict =
        cramped.check_with_progress(&Kv::new(), &hopeless(), |progress| reports.push(progress));
    assert_eq!(verdict, Verdict::Unknown(Limit::Memory));
    assert!(reports.len() > 1 && reports.is_sorted_by_key(|progress| progress.steps));
    assert!(reports.iter().all(|progress| (progress.placed, progress.total) == (60, 61)));
}

#[test]
fn a_hard_key_does_not_hide_a_violation_in_another() {
    let mut history = hopeless();
    let wrong = history.add_completed(PROCESS, KvOp::Get(1), KvOutput::Value("x".into()), 4..=5);
    assert_eq!(check(&Kv::new(), &history).violation().unwrap().operations(), [wrong]);
}

fn long_histories<M>(model: M, kind: Kind)
where
    M: Model<Input = CollectionOp<u32>, Output = CollectionOutput<u32>> + Copy,
{
    // With no memory for the search, only a monitor can answer.
    let monitors_only = Checker::new().memory_limit(0);
    let rng = &mut Rng::with_seed(1);
    for crash_rate in [0.0, 0.001] {
        let right =
            Mix { peeks: true, crash_rate, ..Mix::pushes_and_pops(8, 10_000) }.history(kind, rng);
        assert_eq!(monitors_only.check(&model, &right), Verdict::Linearizable);
    }

    let right = Mix { push_share: 0.52, ..Mix::pushes_and_pops(8, 10_000) }.history(kind, rng);
    let falsely_empty = edited(&right, |index, output, _| {
        if index > 9000 && *output != Some(Pushed) {
            *output = Some(Value(None));
        }
        true
    });
    for wrong in [swap_pops(&right, 5000, 5300), falsely_empty] {
        let verdict = monitors_only.check(&model, &wrong);
        let at_fault = verdict.violation().unwrap().operations();
        assert!(at_fault.len() <= 6, "{}", verdict.describe(&wrong));
        assert!(check(&Bare(model), &only(&wrong, at_fault)).violation().is_some());
    }

    let with_lens = Mix { lens: true, ..Mix::pushes_and_pops(3, 1000) }.history(kind, rng);
    assert_eq!(check(&model, &with_lens), Verdict::Linearizable);
}

#[test]
fn long_histories_are_judged_and_cut_down() {
    long_histories(Queue::new(), Kind::Queue);
    long_histories(Stack::new(), Kind::Stack);
    long_histories(PriorityQueue::new(), Kind::PriorityQueue);
}

fn in_sequence(
    calls: impl IntoIterator<Item = (CollectionOp<u32>, CollectionOutput<u32>)>,
) -> CollectionHistory {
    let mut history = History::new();
    for (input, output) in calls {
        let id = history.invoke(PROCESS, input);
        history.complete(id, output);
    }
    history
}

fn at_fault(history: &CollectionHistory) -> Vec<usize> {
    let verdict = check(&Queue::new(), history);
    verdict.violation().unwrap().operations().iter().map(|id| id.index()).collect()
}

#[test]
fn a_wrong_len_is_blamed_with_only_the_values_it_could_count() {
    let earlier = (0..200)
        .flat_map(|value| [(Push(value), Pushed), (Len, Length(1)), (Pop, Value(Some(value)))]);
    let history = in_sequence(earlier.chain([(Push(200), Pushed), (Len, Length(2))]));
    assert_eq!(at_fault(&history), [600, 601]);
}

#[test]
fn a_value_popped_again_and_again_is_blamed_on_two_pops() {
    let history = in_sequence([(Push(1), Pushed)].into_iter().chain([(Pop, Value(Some(1))); 100]));
    assert_eq!(at_fault(&history).len(), 2);
}

#[test]
fn an_output_of_the_wrong_kind_is_a_violation() {
    assert_eq!(at_fault(&in_sequence([(Push(1), Pushed), (Pop, Length(1))])), [1]);
}

#[test]
fn equal_times_overlap() {
    for (pop_starts, is_linearizable) in [(5, true), (6, false)] {
        let mut history = History::new();
        history.add_completed(PROCESS, Push(1), Pushed, 0..=5);
        history.add_completed(PROCESS, Pop, Value(None), pop_starts..=9);
        assert_eq!(check(&Queue::new(), &history).is_linearizable(), is_linearizable);
    }
}

#[test]
fn a_failed_call_has_no_effect() {
    let mut history = History::new();
    let push = history.invoke(PROCESS, Push(1));
    history.add_completed(PROCESS, Pop, Value(Some(1)), 1..=2);
    assert!(check(&Queue::new(), &history).is_linearizable());
    history.fail(push);
    assert_eq!(at_fault(&history), [1]);
}

#[test]
#[should_panic = "already ended"]
fn a_call_cannot_end_twice() {
    let mut history = History::new();
    let id = history.add_completed(PROCESS, (), (), 0..=1);
    history.complete(id, ());
}

#[test]
fn a_long_history_is_drawn_around_its_fault() {
    let rounds = (0..3000).flat_map(|value| [(Push(value), Pushed), (Pop, Value(Some(value)))]);
    let history = in_sequence(rounds.chain([(Pop, Value(Some(7)))]));
    let mut page = Vec::new();
    check(&Queue::new(), &history).write_html(&history, &mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    assert_eq!(page.matches("<div id=\"op").count(), 2000);
    for index in [14, 15, 6000] {
        assert!(page.contains(&format!("id=\"op{index}\" class=\"op fault\"")));
    }
}
