//! Brute force, and random histories to compare it on.

use super::{CollectionHistory, Mix, edited, swap_pops};
use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use seniorobj_check::models::CollectionOutput;
use seniorobj_check::{History, Model};
use std::cell::Cell;
use std::collections::HashSet;

/// The definition: tries every order of every choice of calls. It may skip those not `required`.
pub fn brute_force<M: Model>(
    model: &M,
    history: &History<M::Input, M::Output>,
    required: impl Fn(usize) -> bool,
) -> bool {
    let operations = history.operations();
    let is_required = |index: usize| operations[index].output().is_some() && required(index);
    let precedes = |first: usize, second: usize| {
        operations[first].returned().is_some_and(|at| at < operations[second].called())
    };
    let key = |index: usize| model.key(operations[index].input());
    let mut firsts =
        (0..operations.len()).filter(|&index| (0..index).all(|other| key(other) != key(index)));
    firsts.all(|first| {
        let same_key: Vec<_> =
            (0..operations.len()).filter(|&index| key(index) == key(first)).collect();
        let (mut todo, mut seen) = (vec![(model.init(), same_key)], HashSet::new());
        while let Some((state, left)) = todo.pop() {
            let due: Vec<_> = left.iter().copied().filter(|&index| is_required(index)).collect();
            if due.is_empty() {
                return true;
            }
            for &next in
                left.iter().filter(|&&next| !due.iter().any(|&other| precedes(other, next)))
            {
                let Some(state) =
                    model.step(&state, operations[next].input(), operations[next].output())
                else {
                    continue;
                };
                let rest =
                    left.iter().copied().filter(|&other| other != next && !precedes(other, next));
                let node = (state, rest.collect::<Vec<_>>());
                todo.extend(seen.insert(node.clone()).then_some(node));
            }
        }
        false
    })
}

/// Runs `agrees`, which says whether its history was linearizable, and makes sure both were common.
pub fn for_many<S: Strategy>(cases: u32, strategy: S, agrees: impl Fn(S::Value, &mut Rng) -> bool) {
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
pub fn jitter<I: Clone, O: Clone>(history: &History<I, O>, rng: &mut Rng) -> History<I, O> {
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

pub fn damage(history: &CollectionHistory, rng: &mut Rng) -> CollectionHistory {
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

pub fn mixes(most_operations: usize) -> impl Strategy<Value = Mix> {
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
