//! A bucket: a few entries side by side, and a chain of further buckets for the rest.

use seniorobj::Stale;
use seniorobj::internal::{Held, RawTx, SlimLink, Tags, View};

use super::{Entry, Hashed};

/// With the link to the rest of the chain, one cache line.
const WAYS: usize = 7;

#[repr(C)]
pub(super) struct Bucket<K, V> {
    entries: [Way<K, V>; WAYS],
    overflow: SlimLink<Self>,
}

/// The first bucket of a chain. The others are boxed one by one, and are not aligned: glibc would
/// cut a scrap off for each, and gather all the scraps in one later call of some milliseconds.
#[repr(align(64))]
pub(super) struct Head<K, V>(pub(super) Bucket<K, V>);

impl<K, V> Default for Head<K, V> {
    fn default() -> Self {
        Self(Bucket::default())
    }
}

type Way<K, V> = SlimLink<Entry<K, V>>;

/// Where an entry is, and the entry.
pub(super) type Found<'s, K, V> = (&'s Way<K, V>, &'s Entry<K, V>);

impl<K, V> Bucket<K, V> {
    /// Looks only at entries whose tag matches.
    #[inline]
    pub(super) fn find<'s>(
        mut self: &'s Self,
        view: &mut impl View<'s>,
        hash: Hashed,
        is_wanted: impl Fn(&Entry<K, V>) -> bool,
    ) -> Result<Option<Found<'s, K, V>>, Stale> {
        loop {
            let tags = Tags::of(&self.entries, view)?;
            for link in tags.matching(hash.tag()).filter_map(|way| self.entries.get(way)) {
                if let Some(entry) = link.load(view)?
                    && entry.key.hash().address() == hash.address()
                    && is_wanted(entry)
                {
                    return Ok(Some((link, entry)));
                }
            }
            match self.overflow.load(view)? {
                Some(next) => self = next,
                None => return Ok(None),
            }
        }
    }

    /// Shows `visit` every entry of the chain.
    pub(super) fn for_each<'s, W: View<'s>>(
        &'s self,
        view: &mut W,
        mut visit: impl FnMut(&mut W, &'s Way<K, V>, &'s Entry<K, V>) -> Result<(), Stale>,
    ) -> Result<(), Stale> {
        let mut next = Some(self);
        while let Some(bucket) = next {
            for link in &bucket.entries {
                if let Some(entry) = link.load(view)? {
                    visit(view, link, entry)?;
                }
            }
            next = bucket.overflow.load(view)?;
        }
        Ok(())
    }

    /// Moves every entry of the chain to `entries`.
    pub(super) fn dismantle(mut self, entries: &mut Vec<Box<Entry<K, V>>>) {
        loop {
            entries.extend(self.entries.iter_mut().filter_map(SlimLink::take_exclusive));
            let Some(next) = self.overflow.take_exclusive() else { return };
            self = *next;
        }
    }
}

impl<K: Send + Sync + 'static, V: Send + Sync + 'static> Bucket<K, V> {
    /// Puts `entry` in the first vacancy of the chain, and returns the bucket that had it.
    #[inline]
    pub(super) fn add<'s>(
        mut self: &'s Self,
        tx: &mut RawTx<'s>,
        entry: Held<'s, Entry<K, V>>,
    ) -> Result<&'s Self, Stale> {
        loop {
            if let Some(way) = Tags::of(&self.entries, tx)?.vacancy() {
                let tag = entry.get().key.hash().tag();
                self.entries[way].put(tx, entry, tag);
                return Ok(self);
            }
            self = match self.overflow.load(tx)? {
                Some(next) => next,
                None => {
                    tx.rare_case()?;
                    let added = Held::new(tx, Self::default());
                    let next = added.get();
                    self.overflow.put(tx, added, 0);
                    next
                }
            };
        }
    }

    /// Cuts off the empty buckets at the end of the chain. Entries stay where they are.
    #[inline]
    pub(super) fn trim<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<(), Stale> {
        let (mut last_needed, mut bucket) = (self, self);
        while let Some(next) = bucket.overflow.load(tx)? {
            bucket = next;
            if !Tags::of(&bucket.entries, tx)?.is_empty() {
                last_needed = bucket;
            }
        }
        if !std::ptr::eq(last_needed, bucket)
            && let Some(rest) = last_needed.overflow.take(tx)?
        {
            rest.retire(tx);
        }
        Ok(())
    }
}

impl<K, V> Default for Bucket<K, V> {
    fn default() -> Self {
        Self {
            entries: std::array::from_fn(|_| SlimLink::default()),
            overflow: SlimLink::default(),
        }
    }
}

impl<K, V> Drop for Bucket<K, V> {
    /// Not by recursion, since a bad hasher makes the chain as long as the table.
    fn drop(&mut self) {
        let mut next = self.overflow.take_exclusive();
        while let Some(mut bucket) = next {
            next = bucket.overflow.take_exclusive();
        }
    }
}
