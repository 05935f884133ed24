//! A versioned cell that owns a box.

use std::marker::PhantomData;
use std::ptr::NonNull;

use super::{Held, Seen, Word};
use crate::atomics::Bits;
use crate::lock::{RawTx, Stale};
use crate::protection::Boxed;

/// A cell that is empty or owns a boxed `T`. Only runs read it.
#[derive(Debug)]
pub struct Link<T> {
    word: Word,
    owns: PhantomData<(Box<T>, *mut T)>,
}

// SAFETY: it owns its value, as a `Box` does.
unsafe impl<T: Send> Send for Link<T> {}
// SAFETY: threads that share it share the value, and may hand values to each other.
unsafe impl<T: Send + Sync> Sync for Link<T> {}

impl<T> Link<T> {
    /// Owns `value` from the start.
    pub fn new(value: T) -> Self {
        let word = Word::of_bits(Bits::of_pointer(Boxed::undated(value).as_ptr()));
        Self { word, owns: PhantomData }
    }

    /// Reads the link.
    #[inline]
    pub fn load<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Seen<'s, T>>, Stale> {
        // SAFETY: the load is validated, so the run's reservation or its ledger keeps the box.
        Ok(unsafe { Seen::decode(self.word.bits(tx)?) })
    }

    /// Plans to store `new`, and hands over what the link owned.
    #[inline]
    pub fn replace<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        new: Option<Held<'s, T>>,
    ) -> Result<Option<Held<'s, T>>, Stale> {
        let old = self.load(tx)?;
        if old.is_some() || new.is_some() {
            self.word.set_bits(tx, new.map_or(Bits::ZERO, Held::into_bits));
        }
        Ok(old.map(Held::of))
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

    #[inline]
    fn boxed(&mut self) -> Option<NonNull<Boxed<T>>> {
        NonNull::new(self.word.bits_exclusive().pointer())
    }

    /// The value, while no call can be under way.
    pub fn get_exclusive(&mut self) -> Option<&mut T> {
        // SAFETY: the link owns the box, and `&mut self` ends every borrow of it.
        self.boxed().map(|boxed| unsafe { &mut *Boxed::place(boxed) })
    }

    /// Empties the link while no call can be under way.
    #[inline]
    pub fn take_exclusive(&mut self) -> Option<T> {
        let boxed = self.boxed()?;
        self.word = Word::default();
        // SAFETY: the link owned the box, and `&mut self` ends every borrow of it.
        Some(unsafe { Boxed::take(boxed) })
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
        if let Some(boxed) = self.boxed() {
            // SAFETY: the link owns the box, and `&mut self` ends every borrow of it.
            unsafe { Boxed::<T>::dispose(boxed) };
        }
    }
}
