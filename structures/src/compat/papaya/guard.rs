//! Turns each [`Ref`] into a plain reference, by keeping it until the guard goes.
//!
//! The `Ref`s lie in a trie that only grows, under the addresses of their entries. So reading an
//! entry again takes no more memory.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fmt, ptr};

use seniorobj::internal::Lazy;

use crate::Ref;

const BITS_PER_LEVEL: u32 = 2;

/// Keeps the entries that calls have returned through it, and holds up nothing else.
///
/// Unlike papaya's it is a type, not a trait, and knows the keys' and values' types.
///
/// ```
/// let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 'a')]);
/// let guard = map.guard();
/// let before = map.get(&1, &guard);
/// map.clear(&guard);
/// assert_eq!(before, Some(&'a'));
/// ```
pub struct Guard<'m, K, V> {
    /// Only the call that sets this writes `entry`, so nobody ever waits for that.
    is_taken: AtomicBool,
    entry: OnceLock<Ref<'m, K, V>>,
    children: [Lazy<Self>; 1 << BITS_PER_LEVEL],
}

impl<'m, K, V> Guard<'m, K, V> {
    pub(super) fn new() -> Self {
        Self { is_taken: false.into(), entry: OnceLock::new(), children: Default::default() }
    }

    /// It passes at most 32 nodes of other entries, and then one for each thread that races with it
    /// for the same entry.
    pub(super) fn pair(&self, entry: Ref<'m, K, V>) -> (&K, &V) {
        let mut path =
            (ptr::from_ref(entry.value()).addr() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut node = self;
        loop {
            match node.entry.get() {
                Some(kept) if ptr::eq(kept.value(), entry.value()) => return kept.pair(),
                None if !node.is_taken.swap(true, Relaxed) => {
                    return node.entry.get_or_init(|| entry).pair();
                }
                _ => path = path.rotate_left(BITS_PER_LEVEL),
            }
            node = node.children[path as usize % node.children.len()].get_or_make(Self::new);
        }
    }

    pub(super) fn key(&self, entry: Ref<'m, K, V>) -> &K {
        self.pair(entry).0
    }

    pub(super) fn value(&self, entry: Ref<'m, K, V>) -> &V {
        self.pair(entry).1
    }
}

impl<K, V> fmt::Debug for Guard<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guard").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nodes<K, V>(guard: &Guard<'_, K, V>) -> usize {
        1 + guard.children.iter().filter_map(Lazy::get).map(nodes).sum::<usize>()
    }

    #[test]
    fn reading_an_entry_again_takes_no_more_memory() {
        let map = crate::HashMap::<_, _>::from_iter((0..500).map(|key| (key, ())));
        let guard = Guard::new();
        for key in (0..500).cycle().take(5_000) {
            assert_eq!(guard.key(map.get(&key).unwrap()), &key);
        }
        assert_eq!(nodes(&guard), 500);
    }
}
