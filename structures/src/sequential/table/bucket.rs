//! A bucket: a few entries side by side, and a chain of further buckets for the rest.

use std::ops::ControlFlow::{self, Break};

use seniorobj::Stale;
use seniorobj::internal::{Held, RawTx, SlimLink, Structure, Tags, View};

use super::entry::Entry;

/// With the link to the rest of the chain, one cache line.
pub(super) const WAYS: usize = 7;

#[repr(C)]
pub(crate) struct Bucket<K, V> {
    ways: [Way<K, V>; WAYS],
    overflow: SlimLink<Self>,
}

/// The place of one entry.
pub(crate) type Way<K, V> = SlimLink<Entry<K, V>>;

impl<K, V> Structure for Bucket<K, V> {
    const KIND: u8 = 1;
    const IS_LARGE: bool = false;
}

impl<K, V> Bucket<K, V> {
    /// Shows `visit` the ways of the chain that have `tag`, until it finds something.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find<'s, W: View<'s>, R>(
        mut self: &'s Self,
        view: &mut W,
        tag: u8,
        mut visit: impl FnMut(&mut W, &'s Way<K, V>) -> Result<ControlFlow<R>, Stale>,
    ) -> Result<Option<R>, Stale> {
        loop {
            let tags = Tags::of(&self.ways, view)?;
            for way in tags.matching(tag).filter_map(|way| self.ways.get(way)) {
                if let Break(found) = visit(view, way)? {
                    return Ok(Some(found));
                }
            }
            match self.overflow.follow(view)? {
                Some(next) => self = next,
                None => return Ok(None),
            }
        }
    }

    /// Shows `visit` every way of the chain that is full.
    pub(crate) fn for_each<'s, W: View<'s>>(
        &'s self,
        view: &mut W,
        mut visit: impl FnMut(&mut W, &'s Way<K, V>) -> Result<(), Stale>,
    ) -> Result<(), Stale> {
        let mut next = Some(self);
        while let Some(bucket) = next {
            Tags::of(&bucket.ways, view)?
                .full()
                .try_for_each(|way| visit(view, &bucket.ways[way]))?;
            next = bucket.overflow.follow(view)?;
        }
        Ok(())
    }

    /// Whether `way` is in this bucket, and not further down its chain.
    #[inline]
    pub(super) fn has(&self, way: &Way<K, V>) -> bool {
        self.ways.as_ptr_range().contains(&std::ptr::from_ref(way))
    }

    /// Moves every entry of the chain to `entries`.
    pub(super) fn dismantle(mut self, entries: &mut Vec<Entry<K, V>>) {
        loop {
            entries.extend(self.ways.iter_mut().filter_map(SlimLink::take_exclusive));
            let Some(next) = self.overflow.take_exclusive() else { return };
            self = next;
        }
    }

    /// Puts `entry` in the first vacancy of the chain, and returns the bucket that had it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add<'s>(
        mut self: &'s Self,
        tx: &mut RawTx<'s>,
        entry: Held<'s, Entry<K, V>>,
    ) -> Result<&'s Self, Stale> {
        loop {
            if let Some(way) = Tags::of(&self.ways, tx)?.vacancy() {
                let tag = entry.get().hash().tag();
                self.ways[way].put(tx, entry, tag);
                return Ok(self);
            }
            self = match self.overflow.follow(tx)? {
                Some(next) => next,
                None => tx.rarely(|tx| self.lengthen(tx))?,
            };
        }
    }

    #[cold]
    fn lengthen<'s>(&'s self, tx: &mut RawTx<'s>) -> &'s Self {
        let added = Held::new(tx, Self::default());
        let next = added.get();
        self.overflow.put(tx, added, 0);
        next
    }

    /// Cuts off the empty buckets at the end of the chain. Entries stay where they are.
    pub(super) fn trim<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<(), Stale> {
        let (mut last_needed, mut bucket) = (self, self);
        while let Some(next) = bucket.overflow.follow(tx)? {
            bucket = next;
            if !Tags::of(&bucket.ways, tx)?.is_empty() {
                last_needed = bucket;
            }
        }
        if !std::ptr::eq(last_needed, bucket) {
            last_needed.overflow.take(tx)?.expect("the chain goes on").retire_structure(tx);
        }
        Ok(())
    }
}

impl<K, V> Default for Bucket<K, V> {
    fn default() -> Self {
        Self { ways: [const { SlimLink::empty() }; WAYS], overflow: SlimLink::empty() }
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
