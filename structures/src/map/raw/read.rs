//! Reads go around the locks: they write nothing but their own seat, and never wait or help.
//!
//! A change to a key is one store to one link, so a read that finds the key saw its value of that
//! moment. A read that misses may have been overtaken by a move to another array, which is announced
//! before the old links are emptied. So the reader checks, and follows. It cannot be led on for ever:
//! a table doubles at most 31 times, and stops shrinking once a reader holds an old array.

use std::ops::ControlFlow::{Break, Continue};

use seniorobj::Stale;
use seniorobj::internal::{Direct, Search};

use super::shards::{Shard, ShardTable};
use super::{Kept, RawMap};
use crate::sequential::{Hashed, Way};

pub(super) const DIRECT: &str = "a direct read cannot fail";

impl<K, V> RawMap<K, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::map) fn get(
        &self,
        hash: Hashed,
        is_key: impl Fn(&K) -> bool,
    ) -> Option<Kept<'_, K, V>> {
        let shard = Shard::of(hash);
        let search = self.garbage().search(shard.area());
        // SAFETY: the search is in that shard of this map, which retires its entries for guards.
        unsafe {
            let guard = find(self.table(shard), &search, hash, |way| {
                way.guard_if(&search, |entry| entry.has(hash, &is_key))
            });
            Some(Kept::new(self, guard.expect(DIRECT)?))
        }
    }

    /// False if there was a moment when no key had `hash`. It reads no entry, but starts to fetch
    /// the likely one.
    #[inline]
    pub(super) fn may_have(&self, hash: Hashed) -> bool {
        let shard = Shard::of(hash);
        let search = self.garbage().search(shard.area());
        let fetch = |way: &Way<K, V>| {
            way.prefetch();
            Some(())
        };
        // SAFETY: the search is in that shard.
        unsafe { find(self.table(shard), &search, hash, fetch) }.expect(DIRECT).is_some()
    }
}

/// The first thing that `visit` finds in a link with the tag of `hash`.
///
/// # Safety
///
/// `search` is in the shard of `table`.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn find<K, V, R>(
    table: &ShardTable<K, V>,
    search: &Search<'_>,
    hash: Hashed,
    visit: impl Fn(&Way<K, V>) -> Option<R>,
) -> Result<Option<R>, Stale> {
    // SAFETY: passed on to the caller.
    let view = &mut unsafe { Direct::new(search) };
    while let Some(residence) = table.residence(view, hash.address())? {
        if let Some(bucket) = residence.bucket(hash.address()) {
            let found = bucket
                .find(view, hash.tag(), |_, way| Ok(visit(way).map_or(Continue(()), Break)))?;
            if found.is_some() {
                return Ok(found);
            }
        }
        if !residence.has_lost(view, hash.address())? {
            break;
        }
    }
    Ok(None)
}
