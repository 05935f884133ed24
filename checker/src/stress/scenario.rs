//! Which calls are made, and by which threads.

use fastrand::Rng;

/// The most calls before the threads start, and after they end.
const MOST_ALONE: usize = 4;

#[derive(Clone)]
pub(super) struct Scenario<I> {
    pub before: Vec<I>,
    /// None is empty.
    pub threads: Vec<Vec<I>>,
    pub after: Vec<I>,
}

impl<I: Clone> Scenario<I> {
    /// Each list of `operations` holds one operation with each of its arguments.
    pub fn random(
        operations: &[Vec<I>],
        most_threads: usize,
        most_calls: usize,
        rng: &mut Rng,
    ) -> Self {
        let calls = |fewest: usize, most: usize, rng: &mut Rng| {
            let count = rng.u64(fewest as u64..=most as u64);
            (0..count).map(|_| pick(pick(operations, rng).as_slice(), rng).clone()).collect()
        };
        let threads = rng.u64(most_threads.min(2) as u64..=most_threads as u64);
        Self {
            before: calls(0, MOST_ALONE, rng),
            threads: (0..threads).map(|_| calls(1, most_calls, rng)).collect(),
            after: calls(0, MOST_ALONE, rng),
        }
    }

    /// The lists of calls in the order of their processes.
    pub fn scripts(&self) -> impl Iterator<Item = &Vec<I>> {
        [&self.before].into_iter().chain(&self.threads).chain([&self.after])
    }

    /// The scenarios with one call fewer, and then those with one fewer among the threads.
    pub fn simpler(&self) -> Vec<Self> {
        let mut simpler = Vec::new();
        let mut add = |edit: &dyn Fn(&mut Self)| {
            let mut copy = self.clone();
            edit(&mut copy);
            copy.threads.retain(|calls| !calls.is_empty());
            simpler.push(copy);
        };
        (0..self.after.len()).rev().for_each(|call| add(&|copy| _ = copy.after.remove(call)));
        for (thread, calls) in self.threads.iter().enumerate() {
            (0..calls.len())
                .rev()
                .for_each(|call| add(&|copy| _ = copy.threads[thread].remove(call)));
        }
        (0..self.before.len()).for_each(|call| add(&|copy| _ = copy.before.remove(call)));
        for thread in 0..self.threads.len() {
            add(&|copy| copy.before.push(copy.threads[thread].remove(0)));
        }
        simpler
    }

    /// Keeps the first calls of each of the `scripts`, as many as `count` says for its index.
    pub fn truncated(mut self, count: impl Fn(usize) -> usize) -> Self {
        let scripts =
            [&mut self.before].into_iter().chain(&mut self.threads).chain([&mut self.after]);
        scripts.enumerate().for_each(|(index, calls)| calls.truncate(count(index)));
        self.threads.retain(|calls| !calls.is_empty());
        self
    }
}

/// Draws 64 bits, so that a seed means the same on every platform.
fn pick<'a, T>(items: &'a [T], rng: &mut Rng) -> &'a T {
    &items[rng.u64(..items.len() as u64) as usize]
}
