use std::collections::BinaryHeap;

use proptest::prelude::*;
use seniorobj_collections::PriorityQueue;

use crate::support::Ledger;

proptest! {
    #![proptest_config(crate::seeded(64))]

    /// `Some` is a push, and `None` a pop.
    #[test]
    fn matches_a_binary_heap(
        patience in crate::patience(),
        ops in prop::collection::vec(prop::option::weighted(0.65, 0..200_usize), 0..600),
    ) {
        let ledger = Ledger::new(200);
        let (ours, mut model) = (PriorityQueue::new().with_patience(patience), BinaryHeap::new());
        for op in ops {
            match op {
                Some(number) => {
                    ours.push(ledger.track(number));
                    model.push(ledger.track(number));
                }
                None => assert_eq!(ours.pop(), model.pop()),
            }
            assert_eq!((ours.len(), ours.peek().as_ref()), (model.len(), model.peek()));
        }
        assert_eq!(ours.into_sorted_vec(), model.into_sorted_vec());
        assert_eq!(ledger.alive(), 0);
    }
}

#[test]
fn a_deep_heap_sorts() {
    const LEN: u64 = 20_011;
    let queue = PriorityQueue::from_iter((0..LEN).map(|n| n * 7919 % LEN));
    assert!(std::iter::from_fn(|| queue.pop()).eq((0..LEN).rev()));
}
