use std::marker::PhantomData;
use std::ptr;

use seniorobj::Stale;
use seniorobj::internal::{Bits, Lazy, RawTx, Segments, Shelves, Word};

/// An endless array of large elements, which start at their default and never move.
///
/// The first ones may be allocated in advance. Each of the others is allocated on first use.
pub(crate) struct Arena<T> {
    reserved: Vec<T>,
    others: Segments<Lazy<T>>,
    /// Takes the place of `others` in an arena that must not call the allocator.
    mapped: Option<Box<Shelves<T>>>,
}

/// Where an arena gets the elements that were not allocated in advance.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overflow {
    Allocator,
    /// Pages straight from the system. They come in doubling batches, so this is for few elements.
    Pages,
}

impl<T> Arena<T> {
    pub(crate) const fn new() -> Self {
        Self { reserved: Vec::new(), others: Segments::new(), mapped: None }
    }

    /// How many elements were allocated in advance.
    #[inline]
    pub(crate) fn reserved(&self) -> usize {
        self.reserved.len()
    }

    /// The element at `index`, unless it has not been allocated and so still has its default.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        let other = || self.others.get(index - self.reserved())?.get();
        self.reserved.get(index).or_else(other).or_else(|| self.get_mapped(index))
    }

    #[cold]
    fn get_mapped(&self, index: usize) -> Option<&T> {
        self.mapped.as_ref()?.get(index - self.reserved())
    }

    /// Takes out the element at `index`, if that was allocated on first use.
    pub(crate) fn take(&mut self, index: usize) -> Option<Box<T>> {
        let index = index.checked_sub(self.reserved())?;
        self.others.get(index)?;
        self.others.at_exclusive(index).take()
    }
}

impl<T: Default> Arena<T> {
    /// `None` if the memory for `len` elements cannot be had.
    pub(crate) fn with_reserved(len: usize) -> Option<Self> {
        Self::with_overflow(len, Overflow::Allocator)
    }

    /// The same, with a choice of where the rest come from.
    pub(crate) fn with_overflow(len: usize, overflow: Overflow) -> Option<Self> {
        let mapped = (overflow == Overflow::Pages).then(Box::default);
        Some(Self { reserved: defaults(len)?, others: Segments::new(), mapped })
    }

    /// The element at `index`, allocated now if need be.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> &T {
        self.get(index).unwrap_or_else(|| self.allocate(index))
    }

    #[cold]
    fn allocate(&self, index: usize) -> &T {
        let index = index - self.reserved();
        match &self.mapped {
            Some(shelves) => shelves.at_or_default(index),
            None => self.others.at(index).get_or_make(T::default),
        }
    }
}

/// A cell that names an element of an arena, and leads there in one load. It starts at the first.
///
/// It is a field of the structure that owns the arena, and is used with no other.
pub(crate) struct Bookmark<T> {
    /// Null until it is first moved.
    address: Word,
    elements: PhantomData<fn(T) -> T>,
}

impl<T> Bookmark<T> {
    pub(crate) const fn new() -> Self {
        Self { address: Word::new(0), elements: PhantomData }
    }

    /// The element, unless it has never been moved.
    #[inline]
    pub(crate) fn marked<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<&'s T>, Stale> {
        // SAFETY: it is null or the address of an element of the arena beside it, where nothing
        // moves. Nothing is taken out of that while the structure is in use.
        Ok(unsafe { self.address.bits(tx)?.pointer::<T>().as_ref() })
    }

    /// The element, unless it has not been allocated.
    #[inline]
    pub(crate) fn get<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        arena: &'s Arena<T>,
    ) -> Result<Option<&'s T>, Stale> {
        let element = self.marked(tx)?;
        if element.is_none() {
            std::hint::cold_path();
            return Ok(arena.get(0));
        }
        Ok(element)
    }

    /// Moves to the element at `index`, and returns that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn move_to<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        arena: &'s Arena<T>,
        index: usize,
    ) -> &'s T
    where
        T: Default,
    {
        let element = arena.at(index);
        self.address.set_bits(tx, Bits::of_pointer(element));
        element
    }

    /// The element's index, found in linear time while no call can be under way.
    pub(crate) fn index_exclusive(&mut self, arena: &Arena<T>) -> usize {
        let address = self.address.bits_exclusive().pointer::<T>();
        let mut elements = (0..).map_while(|index| arena.get(index));
        elements.position(|element| ptr::eq(element, address)).unwrap_or(0)
    }
}

/// `len` default values, or `None` if the memory cannot be had.
pub(crate) fn defaults<T: Default>(len: usize) -> Option<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(len).ok()?;
    values.resize_with(len, T::default);
    Some(values)
}
