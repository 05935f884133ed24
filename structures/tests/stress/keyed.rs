use seniorobj_collections::KeyedQueue;

use crate::support::{Ledger, PATIENCES, Tracked, on_threads};
use crate::{ROUNDS, THREADS};

const EACH: usize = ROUNDS / 4;
const ALL: usize = THREADS * EACH;

/// Priorities are borrowed, so a sanitizer sees whatever a comparison reads.
fn exchange<T: Send>(wrap: fn(Tracked) -> T, number: fn(&T) -> usize) {
    let priorities = Vec::from_iter(0..ALL);
    let checked = |(priority, item): ((&usize, u8), T)| {
        assert_eq!(priority, (&number(&item), number(&item) as u8), "torn or mixed up");
        number(&item)
    };
    for patience in PATIENCES {
        let (ledger, queue) = (Ledger::new(ALL), KeyedQueue::new().with_patience(patience));
        let early = on_threads(THREADS, |thread| {
            let round = |round: usize| {
                let n = round * 7919 % EACH * THREADS + thread;
                queue.push((&priorities[n], n as u8), wrap(ledger.track(n)));
                assert!(queue.peek_priority().is_some(), "empty while there was an item");
                (round % 3 == 2).then(|| checked(queue.pop().expect("it has an item")))
            };
            Vec::from_iter((0..EACH).filter_map(round))
        });
        let floor = (&priorities[ALL / 4], 0);
        let due = on_threads(THREADS, |_| {
            Vec::from_iter(std::iter::from_fn(|| queue.pop_at_least(floor)).map(checked))
        });
        assert!(due.iter().all(|popped| popped.is_sorted_by(|a, b| a > b)));
        assert!(due.iter().flatten().all(|&n| n >= ALL / 4), "popped before it was due");
        assert!(queue.peek_priority() < Some(floor), "left though it was due");

        let mut all = [early, due].concat().concat();
        all.extend(queue.into_iter().map(checked));
        all.sort();
        assert!(all == priorities, "lost or doubled");
        assert_eq!(ledger.alive(), 0);
    }
}

#[test]
fn items_leave_once_and_with_their_priority() {
    exchange(|item| item, Tracked::number);
    exchange(|item| (item, [0_u64; 6]), |item| item.0.number());
}

/// Threads race for one item that is due. A look and a separate pop would take the other.
#[test]
fn pop_at_least_is_one_step() {
    for patience in PATIENCES {
        let queue = KeyedQueue::from([(0, ())]).with_patience(patience);
        on_threads(THREADS, |_| {
            queue.push(1, ());
            for _ in 0..4 * ROUNDS {
                if let Some(taken) = queue.pop_at_least(1) {
                    assert_eq!(taken, (1, ()), "popped before it was due");
                    // Only one of the items that are due is put back.
                    (queue.len() == 1).then(|| queue.push(1, ()));
                }
            }
        });
        assert_eq!(queue.into_iter().last(), Some((0, ())));
    }
}
