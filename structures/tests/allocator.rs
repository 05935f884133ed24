//! Queues and stacks that were given their memory in advance never call the allocator.

#[path = "support/counting.rs"]
mod counting;
#[cfg(unix)]
#[path = "support/freeze.rs"]
mod freeze;
#[cfg(unix)]
#[path = "support/signal.rs"]
mod signal;
mod support;

use std::iter::repeat_n;
use std::sync::Arc;

use counting::calls_during;
use seniorobj_collections::{BoundedQueue, MAX_BATCH, Queue, Stack};
use support::{PATIENCES, on_threads};

const THREADS: usize = 4;

/// Checks that items are whole, without keeping them.
struct Whole;

impl<const WORDS: usize> Extend<[u64; WORDS]> for Whole {
    fn extend<I: IntoIterator<Item = [u64; WORDS]>>(&mut self, items: I) {
        items.into_iter().for_each(|item| assert_eq!(item, [item[0]; WORDS]));
    }
}

/// New threads take `$items` right up to its capacity, and use every call on it.
macro_rules! check_is_free {
    ($make:expr, $words:expr) => {
        for patience in PATIENCES {
            let items = $make(100 + THREADS * (MAX_BATCH + 1)).with_patience(patience);
            let filling = calls_during(|| _ = items.push_batch([[0_u64; $words]; 100]));
            let calls = on_threads(THREADS, |_| {
                calls_during(|| {
                    for round in 0..60 {
                        _ = items.push([round; $words]);
                        _ = items.push_batch([[round; $words]; MAX_BATCH]);
                        Whole.extend(items.peek().into_iter().chain(items.try_iter().take(1)));
                        assert_eq!(items.pop_batch(MAX_BATCH, &mut Whole), MAX_BATCH);
                    }
                })
            });
            assert_eq!((filling, calls, items.len()), (0, vec![0; THREADS], 100));
        }
    };
}

fn every_call_is_free<const WORDS: usize>() {
    check_is_free!(BoundedQueue::new, WORDS);
    check_is_free!(Queue::with_capacity, WORDS);
    check_is_free!(Stack::with_capacity, WORDS);
}

#[test]
fn no_call_allocates_within_the_capacity() {
    every_call_is_free::<1>();
    every_call_is_free::<3>();
    every_call_is_free::<5>();
    every_call_is_free::<160>();
}

#[test]
fn a_full_queue_evicts_and_refuses_without_allocating() {
    for patience in PATIENCES {
        let latest = BoundedQueue::new(1).with_patience(patience);
        latest.force_push([0; 8]);
        let calls = on_threads(THREADS, |_| {
            calls_during(|| {
                for round in 0..300 {
                    Whole.extend([latest.force_push([round; 8]).unwrap(), latest.peek().unwrap()]);
                    Whole.extend(latest.push_batch([[round; 8]; MAX_BATCH]).unwrap_err());
                    assert!(latest.push([round; 8]).is_err() && latest.is_full());
                }
            })
        });
        assert_eq!(calls, [0; THREADS]);
    }
}

/// A refused batch keeps its buffers until it is dropped.
#[test]
fn a_bounded_queue_that_runs_out_of_buffers_calls_no_allocator() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(8192))]
    struct PastAPage(u64);

    fn check<T: Copy + PartialEq + Sync>(item: fn(u64) -> T) {
        let (queue, mut held) = (BoundedQueue::new(1), Vec::with_capacity(40));
        queue.force_push(item(0));
        let calls = calls_during(|| {
            for _ in 0..2 {
                let refused = |n| queue.push_batch(repeat_n(item(n), MAX_BATCH)).unwrap_err();
                held.extend((0..40).map(refused));
                assert!(
                    queue.force_push(item(0)) == Some(item(0)) && queue.peek() == Some(item(0))
                );
                let is_whole = |(n, rest)| repeat_n(item(n), MAX_BATCH).eq(rest);
                assert!((0..).zip(held.drain(..)).all(is_whole));
            }
        });
        assert_eq!(calls, 0);
    }
    check(|n| [n; 8]);
    check(PastAPage);
}

fn grows_only_past_its_peak<const WORDS: usize>() {
    for peak in [1, 2, 21, 22, 63, 64, 65, 128, 1_000] {
        let (grown, made) = (Queue::from_iter(vec![[0; WORDS]; peak]), Queue::with_capacity(peak));
        let calls = calls_during(|| {
            grown.pop_batch(peak, &mut Whole);
            for queue in [&grown, &made] {
                // The items lie differently in the blocks each time.
                for _ in 0..70 {
                    (0..peak).for_each(|_| queue.push([0; WORDS]));
                    queue.pop();
                    queue.push([0; WORDS]);
                    assert_eq!(queue.try_iter().count(), peak);
                }
            }
        });
        assert_eq!(calls, 0, "at {peak} items");
    }
}

#[test]
fn a_queue_allocates_only_when_it_is_longer_than_ever() {
    grows_only_past_its_peak::<1>();
    grows_only_past_its_peak::<3>();
    grows_only_past_its_peak::<8>();
}

#[test]
fn empty_ones_are_small() {
    let sizes = [size_of::<Queue<u64>>(), size_of::<BoundedQueue<u64>>(), size_of::<Stack<u64>>()];
    assert!(sizes.iter().all(|&bytes| bytes < 1_000), "{sizes:?}");
}

#[cfg(unix)]
#[test]
fn a_thread_frozen_with_a_large_item_costs_no_memory() {
    let queue = Arc::new(Queue::with_capacity(8));
    queue.push_batch([[0; 64]; 4]);
    let rotate = |queue: &Queue<[u64; 64]>| {
        Whole.extend(queue.peek());
        queue.pop().map(|item| queue.push(item.map(|word| word + 1))).is_some()
    };
    let same = Arc::clone(&queue);
    let needs_no_memory = || calls_during(|| (0..400).for_each(|_| _ = rotate(&queue))) == 0;
    assert!(freeze::holds_across_freezes(30, move || rotate(&same), needs_no_memory));
}
