//! Links of eight bytes, so that eight share a cache line and a search reads their tags at once.
//!
//! Such a link has no version, so **a run never puts a box in a slim link that has held it**. A
//! freed box's address cannot come back while a late helper expects it either: that helper's
//! reservation keeps the box.

use std::marker::PhantomData;
use std::ptr::NonNull;

use super::{Held, Seen, View};
use crate::atomics::{Bits, prefetch};
use crate::lock::{RawTx, Stale};
use crate::protection::{Boxed, Guard, Search, Structure};
use crate::records::{Place, Slim};

const FULL: u8 = (Slim::FULL >> Slim::TAG_SHIFT) as u8;

/// A cell that is empty or owns a boxed `T`, with seven bits of tag beside the address.
#[derive(Debug)]
#[repr(transparent)]
pub struct SlimLink<T> {
    cell: Slim,
    owns: PhantomData<(Box<T>, *mut T)>,
}

// SAFETY: it owns its value, as a `Box` does.
unsafe impl<T: Send> Send for SlimLink<T> {}
// SAFETY: threads that share it share the value, and may hand values to each other.
unsafe impl<T: Send + Sync> Sync for SlimLink<T> {}

#[inline]
fn tagged(address: Bits, tag: u8) -> Bits {
    assert!(
        address.number() & Slim::TAG == 0,
        "seniorobj needs heap addresses that fit in 48 bits"
    );
    address.map_address(|bare| bare | u64::from(tag | FULL) << Slim::TAG_SHIFT)
}

impl<T> SlimLink<T> {
    crate::atomics::const_fn! {
        /// An empty link.
        #[inline]
        pub fn empty() -> Self {
            Self { cell: Slim::holding(Slim::VACANT), owns: PhantomData }
        }
    }

    /// Owns `value` from the start.
    pub fn new(value: T) -> Self {
        let address = Bits::of_pointer(Boxed::undated(value).as_ptr());
        Self { cell: Slim::holding(tagged(address, 0)), owns: PhantomData }
    }

    /// Reads the link in a run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Seen<'s, T>>, Stale> {
        // SAFETY: the load is validated, so the run's reservation or its ledger keeps the box.
        Ok(Slim::target(tx.read(&self.cell)?).and_then(|bits| unsafe { Seen::decode(bits) }))
    }

    /// Reads a link to a structure, in a run or a search.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn follow<'s>(&'s self, view: &mut impl View<'s>) -> Result<Option<&'s T>, Stale>
    where
        T: Structure,
    {
        let bits = view.glance(&self.cell);
        view.confirm()?;
        // SAFETY: the view keeps structures for `'s`.
        Ok(Slim::target(bits)
            .map(|bits| unsafe { Boxed::value(NonNull::new_unchecked(bits.pointer())) }))
    }

    /// Guards the value that the link held at one moment of this call, if that `is_wanted`.
    ///
    /// # Safety
    ///
    /// The link is in the part that `search` is in, and its values are retired for guards.
    /// `is_wanted` does not use this search.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn guard_if(
        &self,
        search: &Search<'_>,
        is_wanted: impl FnOnce(&T) -> bool,
    ) -> Option<Guard<T>> {
        let boxed = search.probe(&self.cell)?;
        // SAFETY: the probe keeps it.
        unsafe { is_wanted(Boxed::value(boxed)).then(|| Guard::probed(search, boxed)) }
    }

    /// Starts to fetch the value, which a run is about to read.
    #[inline]
    pub fn prefetch(&self) {
        if let Some(target) = Slim::target(self.cell.value()) {
            prefetch(Boxed::<T>::value_address(target.pointer()));
        }
    }

    /// Plans to empty the link, and hands over what it owned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Held<'s, T>>, Stale> {
        let held = self.load(tx)?.map(Held::of);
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
        let old = self.load(tx)?.map(Held::of);
        self.put(tx, new, tag);
        Ok(old)
    }

    /// Plans to fill a link that is empty. Anything it does own leaks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put<'s>(&'s self, tx: &mut RawTx<'s>, held: Held<'s, T>, tag: u8) {
        tx.write(&self.cell, tagged(held.into_bits(), tag));
    }

    #[inline]
    fn boxed(&mut self) -> Option<NonNull<Boxed<T>>> {
        NonNull::new(Slim::target(self.cell.value_exclusive())?.pointer())
    }

    /// Empties the link while no call can be under way.
    #[inline]
    pub fn take_exclusive(&mut self) -> Option<T> {
        let boxed = self.boxed()?;
        self.cell = Slim::holding(Slim::VACANT);
        // SAFETY: the link owned the box, and `&mut self` ends every borrow of it.
        Some(unsafe { Boxed::take(boxed) })
    }
}

impl<T> Default for SlimLink<T> {
    #[inline]
    fn default() -> Self {
        Self::empty()
    }
}

impl<T> Drop for SlimLink<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(boxed) = self.boxed() {
            // SAFETY: the link owns the box, and `&mut self` ends every borrow of it.
            unsafe { Boxed::<T>::dispose(boxed) };
        }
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
        // SAFETY: a link is laid out as its cell.
        let tags = view.glance_at_tags(unsafe { &*std::ptr::from_ref(links).cast::<[Slim; N]>() });
        view.confirm().map(|()| Self(tags))
    }

    /// The full links that have `tag`, and no other: a run has not reserved those.
    #[inline]
    pub fn matching(self, tag: u8) -> impl Iterator<Item = usize> {
        let differences = (self.0 ^ (Self::ONES * u64::from(tag))) & !Self::MARKS;
        indices(!differences.wrapping_add(Self::MARKS - Self::ONES) & self.0 & Self::MARKS)
    }

    /// The full links.
    #[inline]
    pub fn full(self) -> impl Iterator<Item = usize> {
        indices(self.0 & Self::MARKS)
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
