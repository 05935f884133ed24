//! Cells that own a box. Each box has one owner at a time: a [`Link`], a [`Held`] or the garbage.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use super::{Register, View, Word};
use crate::lock::{RawTx, Stale};

#[cfg_attr(not(debug_assertions), inline(always))]
fn encode<T>(boxed: NonNull<T>) -> u64 {
    boxed.as_ptr().expose_provenance() as u64
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn decode<T>(bits: u64) -> Option<NonNull<T>> {
    NonNull::new(ptr::with_exposed_provenance_mut(bits as usize))
}

/// A cell that is empty or owns a boxed `T`.
#[derive(Debug)]
pub struct Link<T> {
    word: Word,
    owns: PhantomData<(Box<T>, *mut T)>,
}

// SAFETY: it owns its value, as a `Box` does.
unsafe impl<T: Send> Send for Link<T> {}
// SAFETY: threads that share it share the value, and may hand values to each other.
unsafe impl<T: Send + Sync> Sync for Link<T> {}

/// What a link held when it was read.
pub struct Target<'s, T> {
    bits: u64,
    borrows: PhantomData<&'s T>,
}

/// The ownership of a box that a run has in hand. It leaks if the run commits without it.
#[must_use]
pub struct Held<'s, T> {
    boxed: NonNull<T>,
    run: PhantomData<(*mut &'s (), *mut T)>,
}

impl<T> Link<T> {
    /// Owns `value` from the start.
    pub fn new(value: T) -> Self {
        let word = Word::new(encode(NonNull::from(Box::leak(Box::new(value)))));
        Self { word, owns: PhantomData }
    }

    /// Reads the link.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load<'s>(&'s self, view: &mut impl View<'s>) -> Result<Target<'s, T>, Stale> {
        Ok(Target { bits: view.load(&self.word)?, borrows: PhantomData })
    }

    /// Plans to store `new`, and hands over what the link owned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn replace<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        new: Option<Held<'s, T>>,
    ) -> Result<Option<Held<'s, T>>, Stale> {
        let (old, new) = (tx.load(&self.word)?, new.map_or(0, Held::into_bits));
        if old != 0 || new != 0 {
            self.word.set(tx, new);
        }
        Ok(decode(old).map(Held::of))
    }

    /// Plans to empty the link, and hands over what it owned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Held<'s, T>>, Stale> {
        self.replace(tx, None)
    }

    /// Plans to fill a link that is empty. Anything it does own leaks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put<'s>(&'s self, tx: &mut RawTx<'s>, held: Held<'s, T>) {
        self.word.set(tx, held.into_bits());
    }

    /// The value, while no call can be under way.
    pub fn get_exclusive(&mut self) -> Option<&mut T> {
        // SAFETY: the link owns the box, and `&mut self` ends every borrow of it.
        decode(self.word.get_exclusive()).map(|mut boxed| unsafe { boxed.as_mut() })
    }

    /// Empties the link while no call can be under way.
    #[inline]
    pub fn take_exclusive(&mut self) -> Option<Box<T>> {
        let boxed = decode(self.word.get_exclusive())?;
        self.word = Word::default();
        // SAFETY: the link owned the box, and `&mut self` ends every borrow of it.
        Some(unsafe { Box::from_raw(boxed.as_ptr()) })
    }
}

impl<T> Default for Link<T> {
    #[inline]
    fn default() -> Self {
        Self { word: Word::default(), owns: PhantomData }
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        self.take_exclusive();
    }
}

impl<'s, T> Target<'s, T> {
    /// The value, if the link had one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self) -> Option<&'s T> {
        // SAFETY: the `View` that read the link keeps the box alive for `'s`.
        decode(self.bits).map(|boxed| unsafe { boxed.as_ref() })
    }
}

impl<'s, T: Send + Sync + 'static> Held<'s, T> {
    /// Boxes `value`, to be freed again unless the run commits.
    #[inline]
    pub fn new(tx: &mut RawTx<'s>, value: T) -> Self {
        Self::of(tx.allocate(value))
    }

    /// Takes on a box that the caller of the thunk made for all its runs.
    ///
    /// # Safety
    ///
    /// The box lives for `'s` and is adopted once per run. Its maker gives it up if the run that
    /// commits has linked or retired it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn adopt(_: &mut RawTx<'s>, boxed: NonNull<T>) -> Self {
        Self::of(boxed)
    }

    /// Gives the box up. It can still be read for the rest of the run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn retire(self, tx: &mut RawTx<'s>) -> &'s T {
        // SAFETY: a `Held` is the box's only owner, and is used up here.
        unsafe { tx.retire_box(self.boxed) };
        self.get()
    }
}

impl<'s, T> Held<'s, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of(boxed: NonNull<T>) -> Self {
        Self { boxed, run: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn into_bits(self) -> u64 {
        encode(self.boxed)
    }

    /// The value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self) -> &'s T {
        // SAFETY: it was linked, allocated or adopted in this run, and so lives for `'s`.
        unsafe { self.boxed.as_ref() }
    }
}
