//! Reads go around the locks: they write nothing but their own seat, and never wait or help.
//!
//! A change to a key is one store to one link, so a read that finds the key saw its value of that
//! moment. A read that misses may have been overtaken by a move to another array, which is announced
//! before the old links are emptied. So the reader checks, and follows. It cannot be led on for ever:
//! a table doubles at most 31 times, and stops shrinking once a reader holds an old array.

use std::ops::ControlFlow::{Break, Continue};

use seniorobj::Stale;
use seniorobj::internal::{Direct, Guard, Search};

use super::shards::{Shard, ShardTable};
use super::{Kept, RawMap};
use crate::sequential::{Entry, Hashed};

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
        // SAFETY: the search is in that shard of this map.
        unsafe {
            Some(Kept::new(self, find(self.table(shard), &search, hash, is_key).expect(DIRECT)?))
        }
    }
}

/// # Safety
///
/// `search` is in the shard of `table`.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn find<K, V>(
    table: &ShardTable<K, V>,
    search: &Search<'_>,
    hash: Hashed,
    is_key: impl Fn(&K) -> bool,
) -> Result<Option<Guard<Entry<K, V>>>, Stale> {
    // SAFETY: passed on to the caller.
    let view = &mut unsafe { Direct::new(search) };
    while let Some(residence) = table.residence(view, hash.address())? {
        if let Some(bucket) = residence.bucket(hash.address()) {
            let found = bucket.find(view, hash.tag(), |_, way| {
                // SAFETY: the same, and the map retires its entries for guards.
                let guard = unsafe { way.guard_if(search, |entry| entry.has(hash, &is_key)) };
                Ok(guard.map_or(Continue(()), Break))
            })?;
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
