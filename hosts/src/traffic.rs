use std::thread;

use crate::{Alive, Bag};

/// Runs a thread on each of these views of one bag, and checks that every number comes out once.
pub fn exchange(name: &str, views: &[&dyn Bag], per_thread: u64, alive: &Alive) {
    let work = |bag: &dyn Bag, first: u64| {
        let mut taken = Vec::new();
        for number in first..first + per_thread {
            bag.put(number, alive);
            // Some stay, so that the bag grows.
            taken.extend((number % 4 != 0).then(|| bag.take()).flatten());
        }
        taken
    };
    let mut taken: Vec<u64> = thread::scope(|scope| {
        let firsts = (0..).step_by(per_thread as usize);
        let spawn = |(&bag, first)| scope.spawn(move || work(bag, first));
        let threads = Vec::from_iter(views.iter().zip(firsts).map(spawn));
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    taken.extend(views.iter().cycle().map_while(|bag| bag.take()));
    taken.sort_unstable();
    assert!(taken.into_iter().eq(0..views.len() as u64 * per_thread), "{name} lost or doubled one");
}
