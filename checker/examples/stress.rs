//! Stress-tests crossbeam's queue, which passes, and a broken one, which does not.

use crossbeam_queue::SegQueue;
use seniorobj_check::stress::{Stress, Subject};
use std::collections::VecDeque;
use std::sync::RwLock;
use std::time::Instant;

/// Looks at the front under one lock and removes it under another.
fn racy_pop(queue: &RwLock<VecDeque<u32>>) -> Option<u32> {
    let front = *queue.read().unwrap().front()?;
    queue.write().unwrap().pop_front();
    Some(front)
}

fn main() {
    let started = Instant::now();
    let queue = Subject::new(SegQueue::new, VecDeque::new())
        .operation_with("push", 1..100, |queue, n| queue.push(n), |model, n| model.push_back(n))
        .operation("pop", |queue| queue.pop(), |model| model.pop_front());
    Stress::new().run(&queue).unwrap();
    println!("crossbeam's queue passed in {:.2?}", started.elapsed());

    let started = Instant::now();
    let broken = Subject::new(RwLock::<VecDeque<u32>>::default, VecDeque::new())
        .operation_with("push", 1..100, |q, n| q.write().unwrap().push_back(n), VecDeque::push_back)
        .operation("pop", racy_pop, VecDeque::pop_front);
    let failure = Stress::new().run(&broken).unwrap_err();
    println!("the broken queue failed in {:.2?}\n{failure}", started.elapsed());
}
