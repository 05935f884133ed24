//! One program, compiled against crossbeam and against us, with only its imports changed.

macro_rules! program {
    () => {
        use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

        static GLOBAL: SegQueue<String> = SegQueue::new();

        /// Holds the queues without saying anything about `T`.
        #[derive(Debug)]
        struct Pipeline<T> {
            backlog: SegQueue<T>,
            recent: ArrayQueue<T>,
        }

        fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}

        pub fn transcript() -> Vec<String> {
            let mut lines = Vec::new();
            let mut say = |value: &dyn std::fmt::Debug| lines.push(format!("{value:?}"));

            GLOBAL.push(String::from("static"));
            say(&(GLOBAL.len(), GLOBAL.pop(), GLOBAL.is_empty()));

            let borrowed = [10, 20, 30, 40];
            let mut pipeline =
                Pipeline { backlog: SegQueue::default(), recent: ArrayQueue::new(2) };
            for number in &borrowed {
                pipeline.backlog.push_mut(std::cell::Cell::new(number));
                say(&pipeline.recent.push_mut(std::cell::Cell::new(number)));
            }
            has_auto_traits(&pipeline);
            say(&format!("{pipeline:?}").contains("Queue { .. }"));
            let Pipeline { mut backlog, mut recent } = pipeline;
            say(&(recent.capacity(), recent.len(), recent.is_full(), recent.is_empty()));
            say(&recent.force_push(backlog.pop_mut().unwrap()));
            say(&recent.push(backlog.pop().unwrap()));
            say(&recent.pop_mut());
            say(&recent.force_push(backlog.pop().unwrap()));
            say(&Vec::from_iter(recent.into_iter().chain(backlog)));

            let shared = ArrayQueue::new(400);
            std::thread::scope(|threads| {
                for _ in 0..4 {
                    threads.spawn(|| (0..100).for_each(|n| shared.push(n).unwrap()));
                }
            });
            say(&std::iter::from_fn(|| shared.pop()).sum::<u32>());

            for capacity in [0, usize::MAX] {
                let panic = catch_unwind(|| ArrayQueue::<u8>::new(capacity)).unwrap_err();
                let literal = panic.downcast_ref::<&str>().copied();
                let message = literal.or(panic.downcast_ref::<String>().map(String::as_str));
                say(&message.map(|text| (text.contains("capacity"), text.contains("non-zero"))));
            }
            lines
        }
    };
}

mod theirs {
    use crossbeam_queue::{ArrayQueue, SegQueue};
    program!();
}

mod ours {
    use seniorobj_collections::{BoundedQueue as ArrayQueue, Queue as SegQueue};
    program!();
}

#[test]
fn only_the_imports_change() {
    assert_eq!(ours::transcript(), theirs::transcript());
}
