use std::collections::VecDeque;
use std::fmt::Debug;

use proptest::prelude::*;
use seniorobj_collections::{BoundedQueue, Patience, Queue, Stack};

use crate::support::{Ledger, Linear};

#[derive(Clone, Debug)]
enum Op {
    Push,
    Pop,
    PushBatch(usize),
    PopBatch(usize),
    SqueezeIn,
}

#[derive(Debug)]
struct Case {
    capacity: usize,
    patience: Patience,
    ops: Vec<Op>,
}

fn case() -> impl Strategy<Value = Case> {
    let op = prop_oneof![
        8 => Just(Op::Push),
        8 => Just(Op::Pop),
        3 => (0..150_usize).prop_map(Op::PushBatch),
        3 => (0..130_usize).prop_map(Op::PopBatch),
        1 => Just(Op::SqueezeIn),
    ];
    let capacity = prop_oneof![1..4_usize, 30..200_usize];
    (capacity, crate::patience(), prop::collection::vec(op, 0..80))
        .prop_map(|(capacity, patience, ops)| Case { capacity, patience, ops })
}

fn compare<T, L: Linear<T>>(case: &Case, make: &impl Fn(usize) -> T, peek: fn(&L, Option<&T>))
where
    T: Clone + Debug + PartialEq,
{
    let (mut ours, mut model) = (L::make(case.capacity, case.patience), VecDeque::new());
    let capacity = if L::IS_BOUNDED { case.capacity } else { usize::MAX };
    let pop =
        |model: &mut VecDeque<T>| if L::IS_FIFO { model.pop_front() } else { model.pop_back() };
    let push = |model: &mut VecDeque<T>, item| {
        if model.len() == capacity {
            return Err(item);
        }
        model.push_back(item);
        Ok(())
    };
    let mut items = (0..).map(make);
    for op in &case.ops {
        let item = items.next().unwrap();
        match *op {
            Op::Push => assert_eq!(ours.put(item.clone()), push(&mut model, item)),
            Op::Pop => assert_eq!(ours.take(), pop(&mut model)),
            Op::PushBatch(len) => {
                let batch = Vec::from_iter(items.by_ref().take(len));
                let refused = batch.iter().filter_map(|item| push(&mut model, item.clone()).err());
                assert_eq!(Vec::from_iter(refused), ours.put_batch(batch));
            }
            Op::PopBatch(max) => {
                let expected = Vec::from_iter((0..max).map_while(|_| pop(&mut model)));
                let mut popped = Vec::new();
                assert_eq!(ours.take_batch(max, &mut popped), expected.len());
                assert_eq!(popped, expected);
            }
            Op::SqueezeIn => {
                let evicted = (model.len() == capacity).then(|| model.pop_front()).flatten();
                model.push_back(item.clone());
                assert_eq!(ours.squeeze_in(item), evicted);
            }
        }
        assert_eq!(ours.count(), model.len());
        peek(&ours, if L::IS_FIFO { model.front() } else { model.back() });
    }
    // Only half, so that dropping has work to do.
    for item in ours.into_iter().take(model.len() / 2) {
        assert_eq!(Some(item), pop(&mut model));
    }
}

fn compare_owned<T: Clone + Debug + PartialEq>(case: &Case, make: impl Fn(usize) -> T) {
    compare::<T, Queue<T>>(case, &make, |_, _| ());
    compare::<T, BoundedQueue<T>>(case, &make, |_, _| ());
    compare::<T, Stack<T>>(case, &make, |_, _| ());
}

fn compare_copied<T: Copy + Sync + Debug + PartialEq>(case: &Case, make: impl Fn(usize) -> T) {
    fn peek<T: Copy + Sync + Debug + PartialEq>(ours: &impl Linear<T>, expected: Option<&T>) {
        assert_eq!(ours.look().as_ref(), expected);
    }
    compare::<T, Queue<T>>(case, &make, peek);
    compare::<T, BoundedQueue<T>>(case, &make, peek);
    compare::<T, Stack<T>>(case, &make, peek);
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
struct Padded(u8, u64, u16);

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
struct AlignedInPlace(usize);

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(256))]
struct AlignedBoxed(usize);

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn plain_items_of_every_shape(case in case()) {
        let borrowed = Vec::from_iter(0..100);
        compare_copied(&case, |n| n as u64);
        compare_copied(&case, |_| ());
        compare_copied(&case, |n| [n as u8; 3]);
        compare_copied(&case, |n| [n as u8; 9]);
        compare_copied(&case, |n| (n % 3 != 0).then_some(Padded(n as u8, n as u64, 7)));
        compare_copied(&case, |n| &borrowed[n % 100..]);
        compare_copied(&case, AlignedInPlace);
        compare_copied(&case, AlignedBoxed);
        compare_copied(&case, |n| [n; 300]);
    }

    #[test]
    fn owning_items_are_dropped_once(case in case()) {
        let ledger = Ledger::new(500);
        compare_owned(&case, |n| ledger.track(n % 500));
        compare_owned(&case, |n| (ledger.track(n % 500), [n; 8]));
        compare_owned(&case, |n| std::rc::Rc::new(ledger.track(n % 500)));
        assert_eq!(ledger.alive(), 0);
    }
}

#[test]
fn long_sequences_keep_their_order() {
    const LEN: u64 = 50_000;
    assert!(Queue::from_iter(0..LEN).into_iter().eq(0..LEN));
    assert!(Stack::from_iter(0..LEN).into_iter().eq((0..LEN).rev()));
}
