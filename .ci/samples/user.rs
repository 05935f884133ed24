//! A first program, which the packaging stage builds outside the checkout.

use seniorobj::{SeniorObj, TxCell};
use seniorobj_collections::{HashMap, Queue};

fn main() {
    let (jobs, squares) = (Queue::new(), HashMap::new());
    let total = SeniorObj::new(TxCell::new(0_u64));
    (1..=100_u64).for_each(|job| jobs.push(job));

    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                while let Some(job) = jobs.pop() {
                    squares.insert(job, job * job);
                    total.apply(move |total, tx| tx.update(total, |sum| sum + job));
                }
            });
        }
    });

    assert_eq!(total.apply(|total, tx| tx.load(total)), 5050);
    assert_eq!(squares.get(&12).as_deref(), Some(&144));
    println!("{} jobs done", squares.len());
}
