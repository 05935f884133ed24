//! A thread is frozen in the middle of a call, and wakes to find that everything has changed.
#![cfg(unix)]

#[path = "support/freeze.rs"]
mod freeze;
#[path = "support/signal.rs"]
mod signal;
mod support;

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, RwLock};

use freeze::holds_across_freezes;
use seniorobj_collections::{BoundedQueue, HashMap, Queue, Stack};
use support::{Hashes, Linear, PATIENCES};

const FREEZES: usize = 150;

fn is_whole<const WORDS: usize>(item: [u64; WORDS]) -> bool {
    item == [item[0].max(1); WORDS]
}

fn peeks_are_whole<const WORDS: usize, L: Linear<[u64; WORDS]> + Send + Sync + 'static>() {
    for patience in PATIENCES {
        let items = Arc::new(L::make(1, patience));
        items.put([1; WORDS]).unwrap();
        let (same, mut number, mut litter) = (Arc::clone(&items), 1, Vec::new());
        let replace = || {
            items.take();
            // If that freed a box, this is likely to overwrite it.
            litter.push(black_box(Box::new([0_u64; WORDS])));
            number += 1;
            items.put([number; WORDS]).is_ok()
        };
        assert!(holds_across_freezes(FREEZES, move || same.look().is_none_or(is_whole), replace));
    }
}

#[test]
fn a_peek_at_cells_is_never_torn() {
    peeks_are_whole::<4, Queue<_>>();
    peeks_are_whole::<4, BoundedQueue<_>>();
    peeks_are_whole::<4, Stack<_>>();
}

#[test]
fn a_pop_spares_the_buffer_that_a_peek_is_copying() {
    peeks_are_whole::<5, Queue<_>>();
}

#[test]
fn a_late_store_changes_nothing() {
    for patience in PATIENCES {
        // Nearly full, so that a stray store hits an item.
        let queue = Arc::new(BoundedQueue::new(8).with_patience(patience));
        queue.push_batch((1..=6).map(|number| [number; 4])).unwrap();
        let same = Arc::clone(&queue);
        let rotate = |queue: &BoundedQueue<[u64; 4]>| {
            queue.pop().is_some_and(|item| queue.push(item).is_ok() && is_whole(item))
        };
        let go_round = || (0..11).all(|_| rotate(&queue));
        assert!(holds_across_freezes(FREEZES, move || rotate(&same), go_round));
        let mut numbers = Vec::from_iter(std::iter::from_fn(|| Some(queue.pop()?[0])));
        numbers.sort_unstable();
        assert_eq!(numbers, [1, 2, 3, 4, 5, 6]);
    }
}

#[test]
fn a_split_that_is_half_applied_hides_no_key() {
    const KEYS: u64 = 400;
    for patience in PATIENCES {
        let empty = move || HashMap::with_hasher(Hashes::ALL).with_patience(patience);
        let shared = Arc::new((RwLock::new(empty()), AtomicU64::new(0)));
        let (same, (map, inserted)) = (Arc::clone(&shared), &*shared);
        // This thread's first call may allocate.
        map.read().unwrap().insert(0, ());
        let insert = move || {
            let (map, inserted) = &*same;
            map.read().unwrap().insert(inserted.load(SeqCst), ());
            if inserted.fetch_add(1, SeqCst) == KEYS {
                inserted.store(0, SeqCst);
                *map.write().unwrap() = empty();
            }
            true
        };
        let find_all = || {
            let Ok(map) = map.try_read() else { return true };
            (0..inserted.load(SeqCst)).all(|key| map.contains_key(&key))
        };
        assert!(holds_across_freezes(4 * FREEZES, insert, find_all));
    }
}
