//! Cells that own a box. Each box has one owner at a time: a [`Link`], a [`Held`] or the garbage.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use super::{Register, View, Word};
use crate::lock::{RawTx, Stale};

/// A tag rides in bits 48 to 55, above user addresses and below Arm's own top-byte tags.
const TAG_SHIFT: u32 = 48;
const TAG_MASK: u64 = 0xff << TAG_SHIFT;

#[inline(always)]
fn encode<T>(boxed: NonNull<T>) -> u64 {
    let address = boxed.as_ptr().expose_provenance() as u64;
    assert!(address & TAG_MASK == 0, "seniorobj needs heap addresses that fit in 48 bits");
    address
}

#[inline(always)]
fn decode<T>(bits: u64) -> Option<NonNull<T>> {
    NonNull::new(ptr::with_exposed_provenance_mut((bits & !TAG_MASK) as usize))
}

/// A cell that is empty or owns a boxed `T`, with a one-byte tag beside the address.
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
    bits: u64,
    run: PhantomData<(*mut &'s (), *mut T)>,
}

impl<T> Link<T> {
    /// Owns `value` from the start.
    pub fn new(value: T) -> Self {
        let word = Word::new(encode(NonNull::from(Box::leak(Box::new(value)))));
        Self { word, owns: PhantomData }
    }

    /// Reads the link.
    #[inline(always)]
    pub fn load<'s>(&'s self, view: &mut impl View<'s>) -> Result<Target<'s, T>, Stale> {
        Ok(Target { bits: view.load(&self.word)?, borrows: PhantomData })
    }

    /// Plans to store `new`, and hands over what the link owned.
    #[inline(always)]
    pub fn replace<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        new: Option<Held<'s, T>>,
    ) -> Result<Option<Held<'s, T>>, Stale> {
        let (old, new) = (tx.load(&self.word)?, new.map_or(0, |held| held.bits));
        if old != 0 || new != 0 {
            self.word.set(tx, new);
        }
        Ok((old != 0).then_some(Held { bits: old, run: PhantomData }))
    }

    /// Plans to empty the link, and hands over what it owned.
    #[inline(always)]
    pub fn take<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Held<'s, T>>, Stale> {
        self.replace(tx, None)
    }

    /// Plans to fill a link that is empty. Anything it does own leaks.
    #[inline(always)]
    pub fn put<'s>(&'s self, tx: &mut RawTx<'s>, held: Held<'s, T>) {
        self.word.set(tx, held.bits);
    }

    /// Plans to hand whatever this link owns to `empty`, as [`Link::put`] would.
    #[inline(always)]
    pub fn move_to<'s>(&'s self, tx: &mut RawTx<'s>, empty: &'s Self) -> Result<(), Stale> {
        if let Some(held) = self.take(tx)? {
            empty.put(tx, held);
        }
        Ok(())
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
    #[inline(always)]
    pub fn get(&self) -> Option<&'s T> {
        // SAFETY: the `View` that read the link keeps the box alive for `'s`.
        decode(self.bits).map(|boxed| unsafe { boxed.as_ref() })
    }

    /// The tag, which is zero for an empty link.
    #[inline(always)]
    pub fn tag(&self) -> u8 {
        (self.bits >> TAG_SHIFT) as u8
    }
}

impl<'s, T: Send + Sync + 'static> Held<'s, T> {
    /// Boxes `value`, to be freed again unless the run commits.
    #[inline]
    pub fn new(tx: &mut RawTx<'s>, value: T) -> Self {
        Self { bits: encode(tx.allocate(value)), run: PhantomData }
    }

    /// Takes on a box that the caller of the thunk made for all its runs.
    ///
    /// # Safety
    ///
    /// The box lives for `'s` and is adopted once per run. Its maker gives it up if the run that
    /// commits has linked or retired it.
    #[inline(always)]
    pub unsafe fn adopt(_: &mut RawTx<'s>, boxed: NonNull<T>) -> Self {
        Self { bits: encode(boxed), run: PhantomData }
    }

    /// Gives the box up. It can still be read for the rest of the run.
    #[inline]
    pub fn retire(self, tx: &mut RawTx<'s>) -> &'s T {
        // SAFETY: a `Held` is the box's only owner, and is used up here.
        unsafe { tx.retire_box(self.boxed()) };
        self.get()
    }
}

impl<'s, T> Held<'s, T> {
    #[inline(always)]
    fn boxed(&self) -> NonNull<T> {
        // SAFETY: a `Held` is only made from an address that is not null.
        unsafe { decode(self.bits).unwrap_unchecked() }
    }

    /// The value.
    #[inline(always)]
    pub fn get(&self) -> &'s T {
        // SAFETY: it was linked, allocated or adopted in this run, and so lives for `'s`.
        unsafe { self.boxed().as_ref() }
    }

    /// Sets the tag, which then travels with the box.
    #[inline(always)]
    pub fn tagged(self, tag: u8) -> Self {
        Self { bits: self.bits & !TAG_MASK | u64::from(tag) << TAG_SHIFT, ..self }
    }
}
