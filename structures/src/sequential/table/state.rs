//! The table's cells, and the operations on one key.

use std::ops::ControlFlow::{Break, Continue};
use std::ptr;

use seniorobj::Stale;
use seniorobj::internal::{Held, RawTx, Register, Seen, SlimLink, View, prefetch_for_write};

use super::array::Array;
use super::bucket::{Bucket, Way};
use super::entry::{Address, Entry, Hashed};
use super::size::Size;

pub(crate) struct Table<R, K, V> {
    pub(super) len: R,
    /// Empty until the first insertion.
    pub(super) current: SlimLink<Array<K, V>>,
    /// The array that the entries are moving to, if they are.
    pub(super) next: SlimLink<Array<K, V>>,
}

/// The array that has an address, at one moment.
pub(crate) struct Residence<'s, K, V> {
    array: &'s Array<K, V>,
    /// From here on, addresses are in another.
    limit: Address,
}

/// The outcome of a search, ready for a change.
pub(crate) struct Spot<'s, K, V> {
    hash: Hashed,
    array: Option<&'s Array<K, V>>,
    /// The first bucket of its chain, if that has been allocated.
    head: Option<&'s Bucket<K, V>>,
    found: Option<Found<'s, K, V>>,
}

/// An entry, and the link that holds it.
type Found<'s, K, V> = (&'s Way<K, V>, Seen<'s, Entry<K, V>>);

/// What an insertion or a removal did.
pub(crate) struct Change<'s, K, V> {
    pub(crate) old: Option<Held<'s, Entry<K, V>>>,
    /// Whether the table has a step of resizing to take.
    pub(crate) should_resize: bool,
}

impl<'s, K, V> Residence<'s, K, V> {
    #[inline]
    pub(crate) fn bucket(&self, address: Address) -> Option<&'s Bucket<K, V>> {
        self.array.get(address)
    }

    /// The bucket of `address`, and the address up to which that has all the entries.
    pub(crate) fn interval(&self, address: Address) -> (Option<&'s Bucket<K, V>>, Address) {
        let (bucket, after) = self.array.interval(address);
        (bucket, after.min(self.limit))
    }

    /// Whether `address` has moved on since. Only a reader outside the lock can see that happen.
    #[inline]
    pub(crate) fn has_lost(
        &self,
        view: &mut impl View<'s>,
        address: Address,
    ) -> Result<bool, Stale> {
        Ok(address < self.array.moved(view)?)
    }
}

impl<'s, K, V> Spot<'s, K, V> {
    #[inline]
    pub(crate) fn entry(&self) -> Option<Seen<'s, Entry<K, V>>> {
        self.found.map(|(_, entry)| entry)
    }
}

impl<R: Register, K, V> Table<R, K, V> {
    pub(crate) const fn new(len: R) -> Self {
        Self { len, current: SlimLink::empty(), next: SlimLink::empty() }
    }

    pub(crate) fn reserved(len: R, size: Size) -> Self {
        Self { len, current: SlimLink::new(Array::new(size, true)), next: SlimLink::empty() }
    }

    /// The size for `entries`, unless `tables` of that size cannot be had.
    pub(crate) fn size_for(entries: u64, tables: usize) -> Option<Size> {
        Size::for_entries(entries).filter(|&size| Array::<K, V>::could_allocate(size, tables))
    }

    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.len.get(tx)? as usize)
    }

    /// The size that the table has, or is moving to.
    pub(crate) fn size<'s>(&'s self, view: &mut impl View<'s>) -> Result<Option<Size>, Stale> {
        Ok(self.next.follow(view)?.map(Array::size).or(self.old_size(view)?))
    }

    /// The size that the table has, or is moving from.
    pub(crate) fn old_size<'s>(&'s self, view: &mut impl View<'s>) -> Result<Option<Size>, Stale> {
        Ok(self.current.follow(view)?.map(Array::size))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn residence<'s>(
        &'s self,
        view: &mut impl View<'s>,
        address: Address,
    ) -> Result<Option<Residence<'s, K, V>>, Stale> {
        // Only a reader outside the lock goes round again, and only when a move has just ended.
        while let Some(array) = self.current.follow(view)? {
            let moved = array.moved(view)?;
            if address >= moved {
                return Ok(Some(Residence { array, limit: Address::END }));
            }
            let next = self.next.follow(view)?;
            if self.current.follow(view)?.is_some_and(|again| ptr::eq(again, array)) {
                return Ok(next.map(|array| Residence { array, limit: moved }));
            }
        }
        Ok(None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn locate<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        hash: Hashed,
        is_key: impl Fn(&K) -> bool,
    ) -> Result<Spot<'s, K, V>, Stale> {
        let array = self.residence(tx, hash.address())?.map(|residence| residence.array);
        let Some(bucket) = array.and_then(|array| array.get(hash.address())) else {
            return Ok(Spot { hash, array, head: None, found: None });
        };
        prefetch_for_write(bucket);
        let found = bucket.find(
            tx,
            hash.tag(),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |tx, way| {
                let entry = way.load(tx)?.filter(|entry| entry.has(hash, &is_key));
                Ok(entry.map_or(Continue(()), |entry| Break((way, entry))))
            },
        )?;
        Ok(Spot { hash, array, head: Some(bucket), found })
    }

    /// Puts `entry` at `spot`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn insert<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        spot: Spot<'s, K, V>,
        entry: Held<'s, Entry<K, V>>,
    ) -> Result<Change<'s, K, V>, Stale> {
        // Loads come before stores where they can, since they need not look in the log then.
        let is_moving = self.next.follow(tx)?.is_some();
        if let Some((way, _)) = spot.found {
            return Ok(Change {
                old: way.replace(tx, entry, spot.hash.tag())?,
                should_resize: is_moving,
            });
        }
        let (array, head) = match spot.array.zip(spot.head) {
            Some(place) => place,
            None => tx.rarely(|tx| self.make_place(tx, spot.array, spot.hash))?,
        };
        head.add(tx, entry)?;
        let len = self.len.get(tx)? + 1;
        self.len.set(tx, len);
        array.note_len(tx, len)?;
        let is_crowded = !is_moving && array.size().is_crowded_by(len);
        if is_crowded {
            tx.rarely(|tx| put_array(&self.next, tx, array.size().doubled(), false))?;
        }
        Ok(Change { old: None, should_resize: is_moving || is_crowded })
    }

    /// Allocates what is missing of the array and the bucket of `hash`.
    #[cold]
    fn make_place<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        array: Option<&'s Array<K, V>>,
        hash: Hashed,
    ) -> (&'s Array<K, V>, &'s Bucket<K, V>) {
        let first = || put_array(&self.current, tx, Size::SMALLEST, false);
        let array = array.unwrap_or_else(first);
        (array, array.at(hash.address()))
    }

    /// Takes out the entry at `spot`. Unless it `may_shrink`, it keeps buckets that become empty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn remove<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        spot: Spot<'s, K, V>,
        may_shrink: bool,
    ) -> Result<Change<'s, K, V>, Stale> {
        let (Some(array), Some(head), Some((way, _))) = (spot.array, spot.head, spot.found) else {
            return Ok(Change { old: None, should_resize: false });
        };
        let (is_moving, len) = (self.next.follow(tx)?.is_some(), self.len.get(tx)? - 1);
        let old = way.take(tx)?;
        self.len.set(tx, len);
        array.note_len(tx, len)?;
        if may_shrink && !head.has(way) {
            tx.rarely(|tx| head.trim(tx))??;
        }
        let is_sparse = may_shrink && !is_moving && array.size().is_sparse_with(len);
        let shrinks = is_sparse && !array.is_reserved(tx)?;
        if shrinks {
            tx.rarely(|tx| put_array(&self.next, tx, Size::roomy_for(len), false))?;
        }
        Ok(Change { old, should_resize: is_moving || shrinks })
    }

    /// Shows `visit` the entries from `start` on that share a bucket, and returns the address after.
    pub(crate) fn for_each_from<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        start: Address,
        mut visit: impl FnMut(&mut RawTx<'s>, Seen<'s, Entry<K, V>>) -> Result<(), Stale>,
    ) -> Result<Address, Stale> {
        let Some(residence) = self.residence(tx, start)? else { return Ok(Address::END) };
        let (Some(bucket), end) = residence.interval(start) else {
            return Ok(residence.interval(start).1);
        };
        bucket.for_each(tx, |tx, way| {
            let entry =
                way.load(tx)?.filter(|entry| (start..end).contains(&entry.hash().address()));
            entry.map_or(Ok(()), |entry| visit(tx, entry))
        })?;
        Ok(end)
    }

    /// Takes out every entry. The table must not be used afterwards.
    pub(crate) fn dismantle(&mut self, entries: &mut Vec<Entry<K, V>>) {
        for mut array in
            [&mut self.current, &mut self.next].into_iter().filter_map(SlimLink::take_exclusive)
        {
            array.dismantle().for_each(|bucket| bucket.dismantle(entries));
        }
    }
}

#[cold]
pub(super) fn put_array<'s, K, V>(
    link: &'s SlimLink<Array<K, V>>,
    tx: &mut RawTx<'s>,
    size: Size,
    is_reserved: bool,
) -> &'s Array<K, V> {
    let made = Held::new(tx, Array::new(size, is_reserved));
    let array = made.get();
    link.put(tx, made, 0);
    array
}
