use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use proptest::prelude::*;
use seniorobj_collections::{SeniorObj, Stale, Tx, TxHeap, TxMap, TxQueue, TxStack, TxVec};

use crate::support::{Hashes, Ledger, Tracked};

const NUMBERS: usize = 300;

struct Ours {
    queue: TxQueue<Tracked>,
    stack: TxStack<Tracked>,
    array: TxVec<Tracked>,
    heap: TxHeap<Tracked>,
    map: TxMap<usize, Tracked, Hashes>,
}

#[derive(Default)]
struct Model {
    queue: VecDeque<usize>,
    stack: Vec<usize>,
    heap: BinaryHeap<usize>,
    map: BTreeMap<usize, usize>,
}

/// What came out, what is next, and the lengths.
type Seen = ([Option<usize>; 5], [Option<usize>; 4], [usize; 5]);

impl Ours {
    fn step<'s>(&'s self, tx: &mut Tx<'s>, adds: bool, item: Tracked) -> Result<Seen, Stale> {
        let Self { queue, stack, array, heap, map } = self;
        let key = item.number();
        let out = if adds {
            queue.push(tx, item.clone())?;
            stack.push(tx, item.clone())?;
            array.push(tx, item.clone())?;
            heap.push(tx, item.clone())?;
            [None, None, None, None, map.insert(tx, key, item)?]
        } else {
            [queue.pop(tx)?, stack.pop(tx)?, array.pop(tx)?, heap.pop(tx)?, map.remove(tx, &key)?]
        };
        let next = [queue.peek(tx)?, stack.peek(tx)?, heap.peek(tx)?, map.get(tx, &(key / 2))?];
        let lens = [queue.len(tx)?, stack.len(tx)?, array.len(tx)?, heap.len(tx)?, map.len(tx)?];
        let number = |item: Option<&Tracked>| item.map(Tracked::number);
        Ok((out.map(number), next.map(number), lens))
    }
}

impl Model {
    fn step(&mut self, adds: bool, item: usize) -> Seen {
        let Self { queue, stack, heap, map } = self;
        let out = if adds {
            queue.push_back(item);
            stack.push(item);
            heap.push(item);
            [None, None, None, None, map.insert(item, item)]
        } else {
            let top = stack.pop();
            [queue.pop_front(), top, top, heap.pop(), map.remove(&item)]
        };
        let next = [queue.front(), stack.last(), heap.peek(), map.get(&(item / 2))];
        let len = queue.len();
        (out, next.map(|item| item.copied()), [len, len, len, len, map.len()])
    }
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    /// Long closures read their own stores, and outgrow the preallocated log.
    #[test]
    fn many_steps_in_one_closure_match_std(
        patience in crate::patience(),
        hashes in prop::sample::select(&[3, u64::MAX]),
        closures in prop::collection::vec(
            prop::collection::vec((prop::bool::weighted(0.65), 0..NUMBERS), 0..120),
            0..6,
        ),
    ) {
        let (ledger, mut model) = (Ledger::new(NUMBERS), Model::default());
        let ours = SeniorObj::new(Ours {
            queue: TxQueue::new(),
            stack: TxStack::new(),
            array: TxVec::new(),
            heap: TxHeap::new(),
            map: TxMap::with_hasher(Hashes(hashes)),
        })
        .with_patience(patience);
        for steps in closures {
            let expected = Vec::from_iter(steps.iter().map(|&(adds, item)| model.step(adds, item)));
            let ledger = ledger.clone();
            let seen: Vec<_> = ours.apply(move |ours, tx| {
                steps.iter().map(|&(adds, item)| ours.step(tx, adds, ledger.track(item))).collect()
            });
            assert_eq!(seen, expected);
        }
        let entries: Vec<_> = ours.apply(|ours, tx| {
            Ok(ours.map.entries(tx)?.iter().map(|(key, value)| (**key, value.number())).collect())
        });
        assert_eq!((entries.len(), BTreeMap::from_iter(entries)), (model.map.len(), model.map.clone()));

        let Ours { queue, stack, array, heap, map } = ours.into_inner();
        let number = |item: Tracked| item.number();
        assert!(queue.into_iter().map(number).eq(model.queue));
        assert!(stack.into_iter().map(number).eq(model.stack.into_iter().rev()));
        assert!(heap.into_iter().map(number).eq(model.heap.into_sorted_vec().into_iter().rev()));
        let entries = map.into_iter().map(|(key, value)| (key, value.number()));
        assert_eq!(BTreeMap::from_iter(entries), model.map);
        drop(array);
        assert_eq!(ledger.alive(), 0);
    }
}
