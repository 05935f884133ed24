use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use seniorobj_collections::{BoundedQueue, MAX_BATCH, PriorityQueue, Queue, Stack};

use crate::support::{Ledger, Linear, PATIENCES, Tracked, on_threads};
use crate::{ROUNDS, THREADS};

/// Each thread pushes before it pops, so the queue is never empty for a pop. It has room for one
/// item per thread, so it is never full for a push.
fn exchange<T: Send, L: Linear<T> + Sync>(wrap: fn(Tracked) -> T, number: fn(&T) -> usize) {
    for patience in PATIENCES {
        let (ledger, items) = (Ledger::new(THREADS * ROUNDS), L::make(THREADS, patience));
        let popped = on_threads(THREADS, |thread| {
            let round = |round| {
                let item = wrap(ledger.track(thread * ROUNDS + round));
                assert!(items.put(item).is_ok(), "refused while there was room");
                number(&items.take().expect("empty while there was an item"))
            };
            Vec::from_iter((0..ROUNDS).map(round))
        });
        for (seen, pusher) in popped.iter().flat_map(|seen| (0..THREADS).map(move |t| (seen, t))) {
            let from_one_thread = seen.iter().filter(|&number| number / ROUNDS == pusher);
            assert!(!L::IS_FIFO || from_one_thread.is_sorted(), "overtaken");
        }
        let mut all = popped.concat();
        all.sort();
        assert!(all.into_iter().eq(0..THREADS * ROUNDS), "lost or doubled");
        assert_eq!((items.count(), ledger.alive()), (0, 0));
    }
}

/// Every step moves a full batch, so batches stay whole and the length a multiple of one.
fn whole_batches<L: Linear<[usize; 4]> + Sync>() {
    for patience in PATIENCES {
        let items = L::make(THREADS * MAX_BATCH, patience);
        on_threads(THREADS, |thread| {
            let mut popped = VecDeque::new();
            for round in 0..ROUNDS / MAX_BATCH {
                let batch = (0..MAX_BATCH).map(|place| [thread, round, place, !round]);
                assert!(items.put_batch(batch).is_empty());
                assert_eq!(items.count() % MAX_BATCH, 0);
                assert_eq!(items.take_batch(MAX_BATCH, &mut popped), MAX_BATCH);
                let [thread, round, ..] = popped[0];
                for place in 0..MAX_BATCH {
                    let item = if L::IS_FIFO { popped.pop_front() } else { popped.pop_back() };
                    assert_eq!(item, Some([thread, round, place, !round]));
                }
            }
        });
    }
}

/// `WORDS` of 4 lies in cells, and more lies in a buffer that a push would like to use again.
fn peeks_are_whole<const WORDS: usize, L: Linear<[usize; WORDS]> + Sync>() {
    for patience in PATIENCES {
        // With one item at most, each push reuses the cells or the memory of the last.
        let (items, writing) = (L::make(1, patience), AtomicBool::new(true));
        on_threads(THREADS, |thread| {
            if thread == 0 {
                for round in 0..ROUNDS {
                    items.take();
                    _ = items.put([round; WORDS]);
                    if round % 256 == 0 {
                        // Lets peeks begin on an item even if there is no core to spare.
                        std::thread::sleep(Duration::from_micros(50));
                    }
                }
                writing.store(false, Relaxed);
            }
            while writing.load(Relaxed) {
                assert!(items.look().is_none_or(|item| item == [item[0]; WORDS]), "torn");
            }
        });
    }
}

macro_rules! for_each_linear_type {
    ($($module:ident: $type:ident),*) => {$(
        mod $module {
            use super::*;

            #[test]
            fn items_arrive_once_and_in_order() {
                exchange::<_, $type<_>>(|item| item, Tracked::number);
                exchange::<_, $type<_>>(|item| (item, [0_u64; 6]), |item| item.0.number());
            }

            #[test]
            fn batches_are_atomic() {
                whole_batches::<$type<_>>();
            }

            #[test]
            fn peeks_are_never_torn() {
                peeks_are_whole::<4, $type<_>>();
                peeks_are_whole::<32, $type<_>>();
            }
        }
    )*};
}

for_each_linear_type!(queue: Queue, bounded: BoundedQueue, stack: Stack);

#[test]
fn force_push_evicts_each_item_once() {
    for patience in PATIENCES {
        let queue = BoundedQueue::new(3).with_patience(patience);
        let evicted = on_threads(THREADS, |thread| {
            Vec::from_iter(
                (0..ROUNDS).filter_map(|round| queue.force_push(thread * ROUNDS + round)),
            )
        });
        assert!(queue.is_full());
        let mut all = Vec::from_iter(evicted.concat().into_iter().chain(queue));
        all.sort();
        assert!(all.into_iter().eq(0..THREADS * ROUNDS));
    }
}

#[test]
fn a_priority_queue_gives_each_item_once_and_greatest_first() {
    const EACH: usize = ROUNDS / 4;
    for patience in PATIENCES {
        let (ledger, queue) = (Ledger::new(THREADS * EACH), PriorityQueue::new());
        let queue = queue.with_patience(patience);
        let early = on_threads(THREADS, |thread| {
            let round = |round: usize| {
                queue.push(ledger.track(round * 7919 % EACH * THREADS + thread));
                assert!(queue.peek().is_some() || round < 2);
                (round % 3 == 2).then(|| queue.pop().expect("it has an item").number())
            };
            Vec::from_iter((0..EACH).filter_map(round))
        });
        let late = on_threads(THREADS, |_| {
            Vec::from_iter(std::iter::from_fn(|| Some(queue.pop()?.number())))
        });
        assert!(late.iter().all(|popped| popped.is_sorted_by(|a, b| a > b)));
        let mut all = [early, late].concat().concat();
        all.sort();
        assert!(all.into_iter().eq(0..THREADS * EACH));
        drop(queue);
        assert_eq!(ledger.alive(), 0);
    }
}

#[test]
fn a_queue_that_is_only_forced_always_looks_full() {
    for (patience, capacity) in PATIENCES.into_iter().zip([1, 3]) {
        let queue = BoundedQueue::new(capacity).with_patience(patience);
        queue.push_batch(vec![[0; 8]; capacity]).unwrap();
        on_threads(THREADS, |thread| {
            for round in 0..ROUNDS / 4 {
                let item =
                    if thread % 2 == 0 { queue.force_push([round; 8]) } else { queue.peek() };
                assert!(item.is_some_and(|item| item == [item[0]; 8]) && queue.is_full());
            }
        });
    }
}
