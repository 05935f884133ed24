//! A hash table that grows one bucket at a time (linear hashing).
//!
//! An entry stays in its link from insertion to removal, and a replacement takes the same link.
//! Only a split moves entries, and only to a new bucket. So each change to a key is one store, which
//! the map's readers rely on, and no entry returns to a link, which slim links rely on.

mod bucket;
mod entry;

use bucket::{Bucket, Found, Head};
pub(crate) use entry::{Entry, Hashed, Key};
use seniorobj::Stale;
use seniorobj::internal::{Held, RawTx, Register, Segments, View, Word, prefetch_for_write};

/// Doubling starts above this many entries per eight buckets.
const MAX_LOAD_PER_EIGHT: u64 = 36;

/// An address has 32 bits.
const MAX_BUCKETS: u64 = 1 << 31;

pub(crate) struct Table<R, K, V> {
    len: R,
    shape: Word,
    buckets: Segments<Head<K, V>>,
}

/// How many buckets a table has, at one moment: its `last` in the low half, its `widest_mask` in
/// the high. The second follows from the first, and is stored because every search waits for it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Shape(u64);

impl Shape {
    fn ending_at(last: u32) -> Self {
        Self(u64::from(u32::MAX.unbounded_shr(last.leading_zeros())) << u32::BITS | u64::from(last))
    }

    /// The highest bucket in use.
    #[inline]
    fn last(self) -> u32 {
        self.0 as u32
    }

    /// The low bits of an address that tell its bucket from every other.
    #[inline]
    fn widest_mask(self) -> u32 {
        (self.0 >> u32::BITS) as u32
    }

    pub(crate) fn buckets(self) -> impl Iterator<Item = u32> {
        0..=self.last()
    }

    /// The bucket for `address`.
    #[inline]
    pub(crate) fn home(self, address: u32) -> u32 {
        let (wide, narrow) = (address & self.widest_mask(), address & self.widest_mask() >> 1);
        std::hint::select_unpredictable(wide <= self.last(), wide, narrow)
    }

    /// The low bits that all the addresses in `address`'s bucket share.
    pub(crate) fn mask(self, address: u32) -> u32 {
        let (wide, narrow) = (self.widest_mask(), self.widest_mask() >> 1);
        let upper_half = address & narrow | (narrow + 1);
        if upper_half <= self.last() { wide } else { narrow }
    }
}

/// The outcome of a search, ready for a change.
pub(crate) struct Spot<'s, K, V> {
    hash: Hashed,
    shape: Shape,
    bucket: &'s Bucket<K, V>,
    found: Option<Found<'s, K, V>>,
}

impl<'s, K, V> Spot<'s, K, V> {
    #[inline]
    pub(crate) fn entry(&self) -> Option<&'s Entry<K, V>> {
        self.found.map(|(_, entry)| entry)
    }
}

impl<R: Register, K, V> Table<R, K, V> {
    pub(crate) const fn new(len: R) -> Self {
        Self { len, shape: Word::new(0), buckets: Segments::new() }
    }

    /// The buckets that `capacity` entries need, or `None` if that many cannot be had.
    pub(crate) fn buckets_for(capacity: usize, tables: usize) -> Option<u32> {
        let buckets = (capacity as u64).checked_mul(8)?.div_ceil(MAX_LOAD_PER_EIGHT);
        let buckets = buckets.next_power_of_two();
        // Asking for it all at once fails where taking it piece by piece would exhaust memory.
        let all = usize::try_from(buckets).ok()?.checked_mul(tables)?;
        (buckets <= MAX_BUCKETS && Vec::<Head<K, V>>::new().try_reserve_exact(all).is_ok())
            .then_some(buckets as u32)
    }

    pub(crate) fn with_buckets(len: R, buckets: u32) -> Self {
        let shape = Word::new(Shape::ending_at(buckets - 1).0);
        let table = Self { len, shape, buckets: Segments::new() };
        (0..buckets as usize).for_each(|bucket| _ = table.buckets.at(bucket));
        table
    }

    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.len.get(tx)? as usize)
    }

    #[inline]
    pub(crate) fn shape<'s>(&'s self, view: &mut impl View<'s>) -> Result<Shape, Stale> {
        Ok(Shape(self.shape.bits(view)?.number()))
    }

    /// Searches the bucket that `hash` has in `shape`. Unlike `locate`, it never allocates.
    #[inline]
    pub(crate) fn get<'s>(
        &'s self,
        view: &mut impl View<'s>,
        shape: Shape,
        hash: Hashed,
        is_wanted: impl Fn(&Entry<K, V>) -> bool,
    ) -> Result<Option<&'s Entry<K, V>>, Stale> {
        let Some(Head(bucket)) = self.buckets.get(shape.home(hash.address()) as usize) else {
            return Ok(None);
        };
        Ok(bucket.find(view, hash, is_wanted)?.map(|(_, entry)| entry))
    }

    /// Shows `visit` the entries that belong to `bucket` in `shape`.
    pub(crate) fn for_each_in<'s>(
        &'s self,
        view: &mut impl View<'s>,
        shape: Shape,
        bucket: u32,
        mut visit: impl FnMut(&'s Entry<K, V>),
    ) -> Result<(), Stale> {
        let Some(Head(chain)) = self.buckets.get(bucket as usize) else { return Ok(()) };
        chain.for_each(view, |_, _, entry| {
            if shape.home(entry.key.hash().address()) == bucket {
                visit(entry);
            }
            Ok(())
        })
    }

    #[inline]
    pub(crate) fn locate<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        hash: Hashed,
        is_wanted: impl Fn(&Entry<K, V>) -> bool,
    ) -> Result<Spot<'s, K, V>, Stale> {
        let shape = self.shape(tx)?;
        let Head(bucket) = self.buckets.at(shape.home(hash.address()) as usize);
        prefetch_for_write(bucket);
        Ok(Spot { hash, shape, bucket, found: bucket.find(tx, hash, is_wanted)? })
    }

    /// Takes out every entry. The table must not be used afterwards.
    pub(crate) fn dismantle(&mut self) -> Vec<Box<Entry<K, V>>> {
        let mut entries = Vec::new();
        let buckets = self.buckets.take_segments().into_iter().flatten();
        buckets.for_each(|Head(bucket)| bucket.dismantle(&mut entries));
        entries
    }
}

/// What an insertion did.
pub(crate) enum Inserted<'s, K, V> {
    Replaced(&'s Entry<K, V>),
    Added { is_crowded: bool },
}

impl<R: Register, K: Send + Sync + 'static, V: Send + Sync + 'static> Table<R, K, V> {
    /// Puts `entry` at `spot`. If that leaves the table crowded, it should `grow`.
    #[inline]
    pub(crate) fn insert<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        spot: Spot<'s, K, V>,
        entry: Held<'s, Entry<K, V>>,
    ) -> Result<Inserted<'s, K, V>, Stale> {
        if let Some((link, old)) = spot.found {
            retire(link.replace(tx, entry, spot.hash.tag())?, tx);
            return Ok(Inserted::Replaced(old));
        }
        spot.bucket.add(tx, entry)?;
        let len = self.len.get(tx)? + 1;
        self.len.set(tx, len);
        Ok(Inserted::Added { is_crowded: is_crowded(spot.shape, len) })
    }

    #[inline]
    pub(crate) fn remove<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        spot: Spot<'s, K, V>,
    ) -> Result<Option<&'s Entry<K, V>>, Stale> {
        let Some((link, entry)) = spot.found else { return Ok(None) };
        retire(link.take(tx)?, tx);
        spot.bucket.trim(tx)?;
        let len = self.len.get(tx)?;
        self.len.set(tx, len - 1);
        Ok(Some(entry))
    }

    /// Splits one bucket, if the table is crowded.
    ///
    /// Applied in reverse, the stores fill the new bucket, announce it, and only then empty the
    /// old links, so that a reader outside the lock finds each entry where the shape says it is.
    pub(crate) fn grow<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<(), Stale> {
        let old = self.shape(tx)?;
        if !is_crowded(old, self.len.get(tx)?) {
            return Ok(());
        }
        let new = Shape::ending_at(old.last() + 1);
        let Head(source) = self.buckets.at(old.home(new.last()) as usize);
        let mut leaving = Vec::new();
        source.for_each(tx, |tx, link, entry| {
            if new.home(entry.key.hash().address()) == new.last() {
                leaving.extend(link.take(tx)?);
            }
            Ok(())
        })?;
        source.trim(tx)?;
        self.shape.set(tx, new.0);
        let mut target = &self.buckets.at(new.last() as usize).0;
        for entry in leaving {
            target = target.add(tx, entry)?;
        }
        Ok(())
    }
}

#[inline]
fn retire<'s, T: Send + Sync + 'static>(held: Option<Held<'s, T>>, tx: &mut RawTx<'s>) {
    if let Some(held) = held {
        held.retire(tx);
    }
}

/// A doubling that has begun goes on at every insertion: its memory is allocated anyway, and the
/// buckets that it has not reached are the fullest.
#[inline]
fn is_crowded(shape: Shape, len: u64) -> bool {
    let buckets = u64::from(shape.last()) + 1;
    shape.last() != shape.widest_mask()
        || (len * 8 > buckets * MAX_LOAD_PER_EIGHT && buckets < MAX_BUCKETS)
}
