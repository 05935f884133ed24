//! Walks a map one bucket at a time, and holds nothing but that bucket's entries.
//!
//! It visits addresses in order. A bucket is one interval of them in an array of any size, so
//! resizing never moves a key across the cursor.

use std::ptr::NonNull;

use seniorobj::Stale;
use seniorobj::internal::{Boxed, Direct, Guard, Scope};
use smallvec::SmallVec;

use super::read::DIRECT;
use super::shards::Shard;
use super::{Kept, RawMap};
use crate::sequential::{Address, Entry};

pub(in crate::map) struct Cursor<'m, K, V> {
    map: &'m RawMap<K, V>,
    shard: Option<Shard>,
    /// The first address that has not been read.
    address: Address,
    /// Room for a chain of two buckets, which few exceed.
    in_hand: SmallVec<[Guard<Entry<K, V>>; 14]>,
    is_exact: bool,
}

impl<'m, K, V> Cursor<'m, K, V> {
    pub(in crate::map) fn new(map: &'m RawMap<K, V>) -> Self {
        Self {
            map,
            shard: Shard::all().next(),
            address: Address::START,
            in_hand: SmallVec::new(),
            is_exact: false,
        }
    }

    /// A cursor that never yields a key twice. It may go through a shard's lock to be sure.
    #[cfg(feature = "serde")]
    pub(in crate::map) fn exact(map: &'m RawMap<K, V>) -> Self {
        Self { is_exact: true, ..Self::new(map) }
    }

    /// Takes in hand the next bucket that has entries, if the shard has one.
    fn read_on(&mut self, shard: Shard) -> Result<(), Stale> {
        let (table, search) = (self.map.table(shard), self.map.garbage().search(shard.area()));
        // SAFETY: the search is in that shard.
        let view = &mut unsafe { Direct::new(&search) };
        while self.in_hand.is_empty() && self.address < Address::END {
            let start = self.address;
            let Some(residence) = table.residence(view, start)? else {
                self.address = Address::END;
                break;
            };
            let (bucket, end) = residence.interval(start);
            let is_ahead = |entry: &Entry<K, V>| (start..end).contains(&entry.hash().address());
            if let Some(bucket) = bucket {
                bucket.for_each(view, |_, way| {
                    // SAFETY: the same, and the map retires its entries for guards.
                    self.in_hand.extend(unsafe { way.guard_if(&search, is_ahead) });
                    Ok(())
                })?;
            }
            if residence.has_lost(view, start)? {
                self.in_hand.clear();
            } else if self.is_exact && self.may_repeat_a_key() {
                self.address = self.read_atomically(shard, start).unwrap_or(end);
            } else {
                self.address = end;
            }
        }
        Ok(())
    }

    /// A key that left the bucket and came back while it was read is there twice, with one hash.
    fn may_repeat_a_key(&self) -> bool {
        // SAFETY: this borrows the map.
        let address = |guard: &Guard<Entry<K, V>>| unsafe { guard.get() }.hash().address();
        let mut addresses = SmallVec::<[_; 14]>::from_iter(self.in_hand.iter().map(address));
        addresses.sort_unstable();
        addresses.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// Reads the bucket of `start` again, in one thunk, and returns the address after it. A callback
    /// of this map cannot.
    #[cold]
    fn read_atomically(&mut self, shard: Shard, start: Address) -> Option<Address> {
        let scope = (!self.map.garbage().is_running()).then(|| Scope::new(self.map.garbage()))?;
        // SAFETY: the closure carries a number, and its result only addresses. Each is counted for
        // this call.
        unsafe {
            let (found, end) =
                scope.run_closure(self.map.parts(shard), shard.area(), move |table, tx| {
                    let mut found = Vec::<NonNull<Boxed<Entry<K, V>>>>::new();
                    let end = table.for_each_from(tx, start, |tx, entry| {
                        entry.keep_for_caller(tx).map(|kept| found.push(kept))
                    })?;
                    Ok((found, end))
                });
            self.in_hand = found.into_iter().map(|entry| Guard::counted(entry)).collect();
            scope.end_reading();
            Some(end)
        }
    }
}

impl<'m, K, V> Iterator for Cursor<'m, K, V> {
    type Item = Kept<'m, K, V>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.in_hand.is_empty() {
            let shard = self.shard?;
            if self.address == Address::END || self.map.is_plainly_empty(shard) {
                (self.shard, self.address) = (shard.next(), Address::START);
            } else {
                self.read_on(shard).expect(DIRECT);
            }
        }
        // SAFETY: it is of this map.
        self.in_hand.pop().map(|guard| unsafe { Kept::new(self.map, guard) })
    }
}
