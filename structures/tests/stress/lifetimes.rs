//! Any number of threads, at any point of their lives.

use std::cell::RefCell;
use std::sync::{Arc, Barrier};

use seniorobj_collections::{HashMap, Queue};

use crate::support::{PATIENCES, on_threads};

#[test]
fn more_threads_than_a_word_has_bits() {
    const THREADS: usize = 150;
    const EACH: usize = 200;
    for patience in PATIENCES {
        let (queue, all_seated) = (Queue::new().with_patience(patience), Barrier::new(THREADS));
        on_threads(THREADS, |thread| {
            queue.push(thread * EACH);
            all_seated.wait();
            (1..EACH).for_each(|round| queue.push(thread * EACH + round));
        });
        let mut all = Vec::from_iter(queue);
        all.sort();
        assert!(all.into_iter().eq(0..THREADS * EACH));
    }
}

struct Farewell(Arc<(Queue<usize>, HashMap<usize, ()>)>, usize);

impl Drop for Farewell {
    fn drop(&mut self) {
        let (queue, map) = &*self.0;
        let entry = map.get_or_insert_with(self.1, || ());
        queue.push(*entry.key());
    }
}

thread_local! {
    static BEFORE_FIRST_CALL: RefCell<Option<Farewell>> = const { RefCell::new(None) };
    static AFTER_FIRST_CALL: RefCell<Option<Farewell>> = const { RefCell::new(None) };
}

/// One destructor runs before the engine's own and one after, whichever order the platform has.
/// Every other thread makes its very first call from a destructor.
#[test]
fn thread_local_destructors_can_call() {
    const THREADS: usize = 40;
    for patience in PATIENCES {
        let (queue, map) = (Queue::new(), HashMap::new());
        let shared = Arc::new((queue.with_patience(patience), map.with_patience(patience)));
        let spawn = |thread| {
            let shared = Arc::clone(&shared);
            std::thread::spawn(move || {
                BEFORE_FIRST_CALL.set(Some(Farewell(Arc::clone(&shared), 2 * thread)));
                if thread % 2 == 0 {
                    shared.0.peek();
                }
                AFTER_FIRST_CALL.set(Some(Farewell(shared, 2 * thread + 1)));
            })
        };
        Vec::from_iter((0..THREADS).map(spawn)).into_iter().for_each(|t| t.join().unwrap());
        let (queue, map) = Arc::into_inner(shared).unwrap();
        let mut all = Vec::from_iter(queue);
        all.sort();
        assert_eq!((all, map.len()), (Vec::from_iter(0..2 * THREADS), 2 * THREADS));
    }
}
