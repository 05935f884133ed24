//! What several test binaries share.
#![allow(dead_code, reason = "each binary uses a part")]

use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use seniorobj_collections::{BoundedQueue, Patience, Queue, Stack};

/// Both paths through the lock.
pub const PATIENCES: [Patience; 2] = [Patience::DEFAULT, Patience::ZERO];

/// The three linear types behind one interface.
pub trait Linear<T>: IntoIterator<Item = T> {
    const IS_FIFO: bool;
    const IS_BOUNDED: bool;

    fn make(capacity: usize, patience: Patience) -> Self;
    fn put(&self, item: T) -> Result<(), T>;
    /// Returns what did not fit.
    fn put_batch(&self, items: impl IntoIterator<Item = T>) -> Vec<T>;
    fn take(&self) -> Option<T>;
    fn take_batch(&self, max: usize, out: &mut impl Extend<T>) -> usize;
    fn look(&self) -> Option<T>
    where
        T: Copy + Sync;
    fn count(&self) -> usize;
    /// `force_push` if bounded, and `shrink_to_fit` followed by `push` if not.
    fn squeeze_in(&mut self, item: T) -> Option<T>;
}

macro_rules! shared_methods {
    () => {
        fn take(&self) -> Option<T> {
            self.pop()
        }

        fn take_batch(&self, max: usize, out: &mut impl Extend<T>) -> usize {
            self.pop_batch(max, out)
        }

        fn look(&self) -> Option<T>
        where
            T: Copy + Sync,
        {
            self.peek()
        }

        fn count(&self) -> usize {
            self.len()
        }
    };
}

macro_rules! unbounded {
    ($name:ident, $is_fifo:literal) => {
        impl<T> Linear<T> for $name<T> {
            const IS_FIFO: bool = $is_fifo;
            const IS_BOUNDED: bool = false;

            fn make(_: usize, patience: Patience) -> Self {
                Self::new().with_patience(patience)
            }

            fn put(&self, item: T) -> Result<(), T> {
                self.push(item);
                Ok(())
            }

            fn put_batch(&self, items: impl IntoIterator<Item = T>) -> Vec<T> {
                self.push_batch(items);
                Vec::new()
            }

            fn squeeze_in(&mut self, item: T) -> Option<T> {
                self.shrink_to_fit();
                self.push_mut(item);
                None
            }

            shared_methods!();
        }
    };
}

unbounded!(Queue, true);
unbounded!(Stack, false);

impl<T> Linear<T> for BoundedQueue<T> {
    const IS_FIFO: bool = true;
    const IS_BOUNDED: bool = true;

    fn make(capacity: usize, patience: Patience) -> Self {
        Self::new(capacity).with_patience(patience)
    }

    fn put(&self, item: T) -> Result<(), T> {
        self.push(item)
    }

    fn put_batch(&self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        self.push_batch(items).map_or_else(Vec::from_iter, |()| Vec::new())
    }

    fn squeeze_in(&mut self, item: T) -> Option<T> {
        self.force_push(item)
    }

    shared_methods!();
}

/// Counts, for each number, how many [`Tracked`] values with it are alive.
pub struct Ledger(Vec<AtomicU32>);

impl Ledger {
    pub fn new(numbers: usize) -> Arc<Self> {
        Arc::new(Self((0..numbers).map(|_| AtomicU32::new(0)).collect()))
    }

    pub fn track(self: &Arc<Self>, number: usize) -> Tracked {
        self.0[number].fetch_add(1, Relaxed);
        Tracked { number, ledger: Arc::clone(self) }
    }

    pub fn alive(&self) -> usize {
        self.0.iter().map(|count| count.load(Relaxed) as usize).sum()
    }
}

/// A number that owns memory, and notices being dropped twice or used afterwards.
pub struct Tracked {
    number: usize,
    ledger: Arc<Ledger>,
}

impl Tracked {
    pub fn number(&self) -> usize {
        assert_ne!(self.ledger.0[self.number].load(Relaxed), 0, "used after its drop");
        self.number
    }
}

impl Drop for Tracked {
    fn drop(&mut self) {
        if self.ledger.0[self.number].fetch_sub(1, Relaxed) == 0 {
            // A panic could be contained, as those of deferred destructors are.
            eprintln!("{} was dropped twice", self.number);
            std::process::abort();
        }
    }
}

impl Clone for Tracked {
    fn clone(&self) -> Self {
        self.ledger.track(self.number())
    }
}

impl PartialEq for Tracked {
    fn eq(&self, other: &Self) -> bool {
        self.number() == other.number()
    }
}

impl Eq for Tracked {}

impl PartialOrd for Tracked {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Tracked {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.number().cmp(&other.number())
    }
}

impl std::hash::Hash for Tracked {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number().hash(state);
    }
}

impl std::fmt::Debug for Tracked {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.number.fmt(f)
    }
}

/// A seeded hasher that gives at most this many different hashes.
#[derive(Clone, Copy, Debug)]
pub struct Hashes(pub u64);

impl Hashes {
    pub const ALL: Self = Self(u64::MAX);
}

pub struct LimitedHasher(std::hash::DefaultHasher, u64);

impl BuildHasher for Hashes {
    type Hasher = LimitedHasher;

    fn build_hasher(&self) -> LimitedHasher {
        LimitedHasher(std::hash::DefaultHasher::new(), self.0)
    }
}

impl Hasher for LimitedHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.finish() % self.1
    }
}

/// Runs `work` on `threads` threads that start together, and returns their results.
pub fn on_threads<R: Send>(threads: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let start = std::sync::Barrier::new(threads);
    std::thread::scope(|scope| {
        let (start, work) = (&start, &work);
        let spawn = |index| {
            scope.spawn(move || {
                start.wait();
                work(index)
            })
        };
        let running = Vec::from_iter((0..threads).map(spawn));
        running.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
