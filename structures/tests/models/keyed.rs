use std::collections::BinaryHeap;
use std::fmt::Debug;
use std::ops::Range;

use proptest::prelude::*;
use seniorobj_collections::{KeyedQueue, Patience};

use crate::support::{Ledger, Tracked};

const NUMBERS: usize = 5_000;

#[derive(Clone, Debug)]
enum Op {
    /// Pushes each number, in descending order as timers come or in ascending.
    Push(Range<usize>, bool),
    Pop(usize),
    PopAtLeast(usize),
    Shrink,
}

fn op() -> impl Strategy<Value = Op> {
    let push = |longest: usize| {
        (0..NUMBERS - longest, 1..=longest, any::<bool>())
            .prop_map(|(start, len, descends)| Op::Push(start..start + len, descends))
    };
    prop_oneof![
        30 => push(1),
        12 => push(40),
        20 => (1..20_usize).prop_map(Op::Pop),
        6 => (NUMBERS * 3 / 4..NUMBERS).prop_map(Op::PopAtLeast),
        1 => prop_oneof![Just(Op::Shrink), Just(Op::Pop(NUMBERS))],
    ]
}

/// Makes an item of a tracked number, and reads the number back.
type Packaging<T> = (fn(Tracked) -> T, fn(&T) -> usize);

/// Each item has the number of its priority.
fn check<P: Copy + Ord + Debug + Send + Sync, T: Send>(
    patience: Patience,
    ops: &[Op],
    priority: fn(usize) -> P,
    (wrap, number): Packaging<T>,
) {
    let ledger = Ledger::new(NUMBERS);
    let (mut ours, mut model) = (KeyedQueue::new().with_patience(patience), BinaryHeap::new());
    let seen = |(priority, item): (P, T)| (priority, number(&item));
    let expected = |number: usize| (priority(number), number);
    for op in ops.iter().cloned() {
        match op {
            Op::Push(numbers, descends) => {
                let mirror = numbers.start + numbers.end - 1;
                for number in numbers.map(|n| if descends { mirror - n } else { n }) {
                    ours.push(priority(number), wrap(ledger.track(number)));
                    model.push(number);
                }
            }
            Op::Pop(count) => (0..count.min(model.len() + 1))
                .for_each(|_| assert_eq!(ours.pop().map(seen), model.pop().map(expected))),
            Op::PopAtLeast(floor) => {
                while let Some(popped) = ours.pop_at_least(priority(floor)) {
                    assert_eq!(
                        Some(seen(popped)),
                        model.pop().filter(|&n| n >= floor).map(expected)
                    );
                }
                assert!(model.peek() < Some(&floor));
            }
            Op::Shrink => ours.shrink_to_fit(),
        }
        assert_eq!(ours.peek_priority(), model.peek().copied().map(priority));
        assert_eq!((ours.len(), ours.patience()), (model.len(), patience));
    }
    let half = model.len() / 2;
    let greatest = model.into_sorted_vec().into_iter().rev().map(expected);
    assert!(ours.into_iter().map(seen).take(half).eq(greatest.take(half)));
    assert_eq!(ledger.alive(), 0);
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn matches_a_binary_heap(
        patience in crate::patience(),
        ops in prop::collection::vec(op(), 0..500),
    ) {
        check(patience, &ops, |n| n, (|item| item, Tracked::number));
        let padded = |n| ((n / 64) as u8, n as u64 % 64);
        check(patience, &ops, padded, (|item| (item, [0_u64; 6]), |item| item.0.number()));
    }
}

/// Five levels, with deadlines that come in order and then with scattered ones.
#[test]
fn a_deep_queue_stays_in_order() {
    const LEN: u64 = 52_000;
    let mut model = BinaryHeap::from_iter((0..LEN).map(|n| u64::MAX - n));
    let ours = KeyedQueue::from_iter((0..LEN).map(|n| (u64::MAX - n, ())));
    for round in 0..LEN {
        let top = model.pop().unwrap();
        assert_eq!(ours.pop(), Some((top, ())));
        let next = top - if round < LEN / 4 { LEN } else { round * 7919 % LEN };
        model.push(next);
        ours.push(next, ());
    }
    assert!(ours.into_iter().map(|(n, ())| n).eq(model.into_sorted_vec().into_iter().rev()));
}
