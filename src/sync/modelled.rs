//! loom's atomics, and a 128-bit word built from one of them.

use std::sync::Mutex;

pub use loom::sync::atomic::{AtomicPtr, AtomicU64};

use super::{SeqCst, Stamped};
use crate::stamp::Stamp;

/// loom has no 128-bit atomic, so the word holds an index into the pairs it has been offered.
/// Equal pairs get equal indices, which keeps ABA visible. loom does not see the mutex.
#[derive(Debug)]
pub struct Wide {
    index: AtomicU64,
    pairs: Mutex<Vec<Stamped>>,
}

impl Wide {
    /// Holds `value`, stamped [`Stamp::NONE`].
    pub fn new(value: u64) -> Self {
        let first = Stamped { value, stamp: Stamp::NONE };
        Self { index: AtomicU64::new(0), pairs: Mutex::new(vec![first]) }
    }

    pub(crate) fn assert_supported() {}

    /// Reads the value.
    pub fn value(&self) -> u64 {
        self.load().value
    }

    /// Reads the stamp.
    pub fn stamp(&self) -> Stamp {
        self.load().stamp
    }

    /// Writes `new` if the word holds `expected`, and says whether it did.
    pub fn swap_if(&self, expected: Stamped, new: Stamped) -> bool {
        let (expected, new) = (self.index_of(expected), self.index_of(new));
        self.index.compare_exchange(expected, new, SeqCst, SeqCst).is_ok()
    }

    fn load(&self) -> Stamped {
        let index = self.index.load(SeqCst);
        self.pairs.lock().unwrap()[index as usize]
    }

    fn index_of(&self, pair: Stamped) -> u64 {
        let mut pairs = self.pairs.lock().unwrap();
        let known = pairs.iter().position(|&known| known == pair);
        known.unwrap_or_else(|| {
            pairs.push(pair);
            pairs.len() - 1
        }) as u64
    }
}
