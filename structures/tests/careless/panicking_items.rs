//! Queues and stacks full of items whose destructors all panic.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use seniorobj_collections::*;

/// Panics with its number when it is dropped, without the hook's output.
struct Bomb<const WORDS: usize>(
    usize,
    #[expect(dead_code, reason = "only counted")] Arc<()>,
    [u64; WORDS],
);

impl<const WORDS: usize> Drop for Bomb<WORDS> {
    fn drop(&mut self) {
        resume_unwind(Box::new(self.0));
    }
}

fn first_panic_goes_on<const WORDS: usize>() {
    let alive = Arc::new(());
    let bombs = || (0..70).map(|number| Bomb(number, Arc::clone(&alive), [0; WORDS]));
    let bounded = |capacity| {
        let queue = BoundedQueue::new(capacity);
        bombs().take(capacity).for_each(|bomb| assert!(queue.push(bomb).is_ok()));
        queue
    };
    macro_rules! block {
        ($type:ident) => {{
            let (object, alive) = (SeniorObj::new($type::new()), Arc::clone(&alive));
            object.apply(move |items, tx| {
                (0..70).try_for_each(|n| items.push(tx, Bomb(n, Arc::clone(&alive), [0; WORDS])))
            });
            object.into_inner()
        }};
    }
    let cases: [(&str, usize, &dyn Fn()); 9] = [
        ("queue", 0, &|| drop(Queue::from_iter(bombs()))),
        ("stack", 69, &|| drop(Stack::from_iter(bombs()))),
        ("bounded queue", 0, &|| drop(bounded(70))),
        ("iterator", 0, &|| drop(Queue::from_iter(bombs()).into_iter())),
        ("refused batch", 0, &|| drop(bounded(1).push_batch(bombs().take(9)))),
        ("two queues", 0, &|| drop((bounded(9), Stack::from_iter(bombs())))),
        ("while unwinding", 99, &|| {
            let _queue = bounded(9);
            resume_unwind(Box::new(99_usize));
        }),
        ("queue block", 0, &|| drop(block!(TxQueue))),
        ("stack block", 69, &|| drop(block!(TxStack))),
    ];
    for (case, first, work) in cases {
        let panic = catch_unwind(AssertUnwindSafe(work)).expect_err(case);
        assert_eq!((panic.downcast_ref(), Arc::strong_count(&alive)), (Some(&first), 1), "{case}");
    }
}

#[test]
fn the_first_panic_goes_on_and_every_item_is_dropped() {
    first_panic_goes_on::<0>();
    first_panic_goes_on::<8>();
}
