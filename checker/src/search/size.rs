//! Estimates the size of a state while hashing it.

use std::hash::{BuildHasher, Hash, Hasher};

/// The hash of both arguments, and the bytes that `state` hashed, which stand in for its size on
/// the heap.
pub(crate) fn hash_and_size(state: &impl Hash, rest: &[usize]) -> (u64, usize) {
    let inner = foldhash::fast::FixedState::default().build_hasher();
    let mut hasher = CountingHasher { inner, bytes: 0 };
    state.hash(&mut hasher);
    rest.hash(&mut hasher.inner);
    (hasher.finish(), hasher.bytes)
}

struct CountingHasher<H> {
    inner: H,
    bytes: usize,
}

impl<H: Hasher> Hasher for CountingHasher<H> {
    fn write(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len();
        self.inner.write(bytes);
    }

    fn finish(&self) -> u64 {
        self.inner.finish()
    }
}
