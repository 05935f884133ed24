use seniorobj::internal::Guard;

use super::RawMap;
use crate::sequential::Entry;

/// An entry and the guard that keeps it.
///
/// It has no destructor of its own, so it may be dropped after the map, as a plain reference may.
pub(in crate::map) struct Kept<'m, K, V> {
    pub(super) guard: Guard<Entry<K, V>>,
    map: &'m RawMap<K, V>,
}

impl<'m, K, V> Kept<'m, K, V> {
    /// # Safety
    ///
    /// `guard` is of `map`.
    #[inline]
    pub(super) unsafe fn new(map: &'m RawMap<K, V>, guard: Guard<Entry<K, V>>) -> Self {
        Self { guard, map }
    }

    #[inline]
    pub(in crate::map) fn entry(&self) -> &Entry<K, V> {
        // SAFETY: this borrows the map.
        unsafe { self.guard.get() }
    }

    /// Moves the entry out, if it has left the map and nobody else can read it.
    pub(in crate::map) fn try_unwrap(self) -> Result<(K, V), Self> {
        if self.entry().shares_its_key() {
            // The closure that made it, or a run that lost, may be waiting to be dropped.
            self.map.reclaim();
            if self.entry().shares_its_key() {
                return Err(self);
            }
        }
        let Self { guard, map } = self;
        // SAFETY: the contract of `new`.
        unsafe { map.depot.try_unwrap(guard) }
            .map(Entry::into_pair)
            .map_err(|guard| Self { guard, map })
    }
}
