//! Cells that own a box. Each box has one owner at a time: a [`Link`], a [`Held`] or the garbage.

use std::marker::PhantomData;
use std::ptr::NonNull;

use super::{View, Word};
use crate::atomics::Bits;
use crate::lock::{RawTx, Stale};

#[inline]
fn encode<T>(boxed: NonNull<T>) -> Bits {
    Bits::of_pointer(boxed.as_ptr())
}

#[inline]
fn decode<T>(bits: Bits) -> Option<NonNull<T>> {
    NonNull::new(bits.pointer())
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
    bits: Bits,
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
        let word = Word::of_bits(encode(NonNull::from(Box::leak(Box::new(value)))));
        Self { word, owns: PhantomData }
    }

    /// Reads the link.
    #[inline]
    pub fn load<'s>(&'s self, view: &mut impl View<'s>) -> Result<Target<'s, T>, Stale> {
        Ok(Target { bits: view.load(&self.word)?, borrows: PhantomData })
    }

    /// Plans to store `new`, and hands over what the link owned.
    #[inline]
    pub fn replace<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        new: Option<Held<'s, T>>,
    ) -> Result<Option<Held<'s, T>>, Stale> {
        let (old, new) = (tx.load(&self.word)?, new.map_or(Bits::ZERO, Held::into_bits));
        if old != Bits::ZERO || new != Bits::ZERO {
            self.word.set_bits(tx, new);
        }
        Ok(decode(old).map(Held::of))
    }

    /// Plans to empty the link, and hands over what it owned.
    #[inline]
    pub fn take<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Held<'s, T>>, Stale> {
        self.replace(tx, None)
    }

    /// Plans to fill a link that is empty. Anything it does own leaks.
    #[inline]
    pub fn put<'s>(&'s self, tx: &mut RawTx<'s>, held: Held<'s, T>) {
        self.word.set_bits(tx, held.into_bits());
    }

    /// The value, while no call can be under way.
    pub fn get_exclusive(&mut self) -> Option<&mut T> {
        // SAFETY: the link owns the box, and `&mut self` ends every borrow of it.
        decode(self.word.bits_exclusive()).map(|mut boxed| unsafe { boxed.as_mut() })
    }

    /// Empties the link while no call can be under way.
    #[inline]
    pub fn take_exclusive(&mut self) -> Option<Box<T>> {
        let boxed = decode(self.word.bits_exclusive())?;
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
    #[inline]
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
    #[inline]
    pub unsafe fn adopt(_: &mut RawTx<'s>, boxed: NonNull<T>) -> Self {
        Self::of(boxed)
    }

    /// Gives the box up. It can still be read for the rest of the run.
    #[inline]
    pub fn retire(self, tx: &mut RawTx<'s>) -> &'s T {
        // SAFETY: a `Held` is the box's only owner, and is used up here.
        unsafe { tx.retire_box(self.boxed) };
        self.get()
    }
}

impl<'s, T> Held<'s, T> {
    #[inline]
    pub(super) fn of(boxed: NonNull<T>) -> Self {
        Self { boxed, run: PhantomData }
    }

    #[inline]
    pub(super) fn into_bits(self) -> Bits {
        encode(self.boxed)
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &'s T {
        // SAFETY: it was linked, allocated or adopted in this run, and so lives for `'s`.
        unsafe { self.boxed.as_ref() }
    }
}
