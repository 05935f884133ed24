//! Links of eight bytes, so that eight share a cache line and a search reads their tags at once.
//!
//! Such a link has no version, so **a run never puts a box in a slim link that has held it**. A
//! freed box's address cannot come back while a late helper expects it either: that helper was
//! pinned before the log was closed, and the box is retired only afterwards.

use std::marker::PhantomData;
use std::ptr::NonNull;

use super::{Held, View};
use crate::atomics::Bits;
use crate::lock::{RawTx, Stale};
use crate::records::{Place, Slim};

/// The tag and the full mark ride in bits 48 to 55, above user addresses and below Arm's own
/// top-byte tags.
const TAG_SHIFT: u32 = 48;
const TAG_MASK: u64 = 0xff << TAG_SHIFT;
const FULL: u8 = (Slim::FULL >> TAG_SHIFT) as u8;

/// A cell that is empty or owns a boxed `T`, with seven bits of tag beside the address.
#[derive(Debug)]
pub struct SlimLink<T> {
    cell: Slim,
    owns: PhantomData<(Box<T>, *mut T)>,
}

// SAFETY: it owns its value, as a `Box` does.
unsafe impl<T: Send> Send for SlimLink<T> {}
// SAFETY: threads that share it share the value, and may hand values to each other.
unsafe impl<T: Send + Sync> Sync for SlimLink<T> {}

#[inline]
fn decode<T>(bits: Bits) -> Option<NonNull<T>> {
    let address = bits.map_address(|tagged| tagged & !TAG_MASK).pointer();
    // SAFETY: only `put` sets the mark, beside the address of a box.
    (bits.number() & Slim::FULL != 0).then(|| unsafe { NonNull::new_unchecked(address) })
}

impl<T> SlimLink<T> {
    /// Reads the link.
    #[inline]
    pub fn load<'s>(&'s self, view: &mut impl View<'s>) -> Result<Option<&'s T>, Stale> {
        let bits = view.glance(&self.cell);
        view.confirm()?;
        // SAFETY: the view keeps the box alive for `'s`.
        Ok(decode(bits).map(|boxed| unsafe { boxed.as_ref() }))
    }

    /// Plans to empty the link, and hands over what it owned.
    #[inline]
    pub fn take<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Held<'s, T>>, Stale> {
        let held = decode(tx.read(&self.cell)?).map(Held::of);
        if held.is_some() {
            tx.write(&self.cell, Slim::VACANT);
        }
        Ok(held)
    }

    /// Plans to store `new`, and hands over what the link owned.
    #[inline]
    pub fn replace<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        new: Held<'s, T>,
        tag: u8,
    ) -> Result<Option<Held<'s, T>>, Stale> {
        let old = decode(tx.read(&self.cell)?).map(Held::of);
        self.put(tx, new, tag);
        Ok(old)
    }

    /// Plans to fill a link that is empty. Anything it does own leaks.
    #[inline]
    pub fn put<'s>(&'s self, tx: &mut RawTx<'s>, held: Held<'s, T>, tag: u8) {
        let address = held.into_bits();
        assert!(
            address.number() & TAG_MASK == 0,
            "seniorobj needs heap addresses that fit in 48 bits"
        );
        tx.write(&self.cell, address.map_address(|bare| bare | u64::from(tag | FULL) << TAG_SHIFT));
    }

    /// Empties the link while no call can be under way.
    #[inline]
    pub fn take_exclusive(&mut self) -> Option<Box<T>> {
        let boxed = decode(std::mem::take(&mut self.cell).value())?;
        // SAFETY: the link owned the box, and `&mut self` ends every borrow of it.
        Some(unsafe { Box::from_raw(boxed.as_ptr()) })
    }
}

impl<T> Default for SlimLink<T> {
    #[inline]
    fn default() -> Self {
        Self { cell: Slim::default(), owns: PhantomData }
    }
}

impl<T> Drop for SlimLink<T> {
    fn drop(&mut self) {
        self.take_exclusive();
    }
}

/// The tags of `N` links, a byte each. Which link is wanted cannot be predicted, so they are
/// compared all at once, without a branch for each.
#[derive(Clone, Copy)]
pub struct Tags<const N: usize>(u64);

impl<const N: usize> Tags<N> {
    const ONES: u64 = 0x0101_0101_0101_0101 >> (8 * (8 - N));
    const MARKS: u64 = Self::ONES * FULL as u64;

    /// Reads the tags of `links`.
    #[inline]
    pub fn of<'s, T>(links: &'s [SlimLink<T>; N], view: &mut impl View<'s>) -> Result<Self, Stale> {
        let mut tags = 0;
        for (index, link) in links.iter().enumerate() {
            tags |= (view.glance(&link.cell).number() >> TAG_SHIFT & 0xff) << (8 * index);
        }
        view.confirm().map(|()| Self(tags))
    }

    /// The full links that have `tag`, and now and then another.
    #[inline]
    pub fn matching(self, tag: u8) -> impl Iterator<Item = usize> {
        let differences = self.0 ^ (Self::ONES * u64::from(tag | FULL));
        indices(differences.wrapping_sub(Self::ONES) & !differences & Self::MARKS)
    }

    /// The first empty link.
    #[inline]
    pub fn vacancy(self) -> Option<usize> {
        indices(!self.0 & Self::MARKS).next()
    }

    /// Whether all the links are empty.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 & Self::MARKS == 0
    }
}

#[inline]
fn indices(mut marks: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (marks != 0).then(|| marks.trailing_zeros() as usize / 8)?;
        marks &= marks - 1;
        Some(index)
    })
}
