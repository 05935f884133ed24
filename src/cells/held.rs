//! Boxes as a run sees them. Each has one owner at a time: a link, a [`Held`], the caller that a
//! thunk hands it to, or the garbage.

use std::marker::PhantomData;
use std::ops::Deref;
use std::ptr::NonNull;

use crate::atomics::Bits;
use crate::lock::{RawTx, Stale};
use crate::protection::{Area, Boxed, Era, Reach, Retired, Structure};

/// A box that lives for the rest of the run.
pub struct Seen<'s, T> {
    boxed: NonNull<Boxed<T>>,
    run: PhantomData<&'s T>,
}

/// The ownership of a box that a run has in hand. It leaks if the run commits without it.
#[must_use]
pub struct Held<'s, T> {
    seen: Seen<'s, T>,
    invariant: PhantomData<(*mut &'s (), *mut T)>,
}

impl<'s, T> Seen<'s, T> {
    /// # Safety
    ///
    /// `bits` is null, or the address of a box that lives for `'s`.
    #[inline]
    pub(super) unsafe fn decode(bits: Bits) -> Option<Self> {
        Some(Self { boxed: NonNull::new(bits.pointer())?, run: PhantomData })
    }

    /// # Safety
    ///
    /// The box lives for `'s`.
    #[inline]
    pub unsafe fn at(boxed: NonNull<Boxed<T>>) -> Self {
        Self { boxed, run: PhantomData }
    }

    /// The value.
    #[inline]
    pub fn get(self) -> &'s T {
        // SAFETY: the contract of `decode`.
        unsafe { Boxed::value(self.boxed) }
    }

    /// The box.
    #[inline]
    pub fn address(self) -> NonNull<Boxed<T>> {
        self.boxed
    }

    /// Its birth, if it was found in cells that were claimed in `era`.
    #[inline]
    pub(crate) fn birth_if_claimed_in(self, era: Era) -> Era {
        // SAFETY: the contract of `decode`.
        Some(unsafe { Boxed::header(self.boxed) }.birth())
            .filter(|&birth| birth != Era::DAWN)
            .unwrap_or(era)
    }

    /// Counts the thunk's caller in on the box, if this run counts. It must make a `Guard` of that.
    #[inline]
    pub fn keep_for_caller(self, tx: &mut RawTx<'s>) -> Result<NonNull<Boxed<T>>, Stale> {
        // SAFETY: the contract of `decode`.
        let header = unsafe { Boxed::header(self.boxed) };
        header.count_in();
        tx.ledger().note_counted(header);
        // If the box is still linked now, every examination of it will see the count.
        tx.validate().map(|()| self.boxed)
    }
}

impl<T> Clone for Seen<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Seen<'_, T> {}

impl<T> Deref for Seen<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.get()
    }
}

impl<'s, T> Held<'s, T> {
    /// Boxes `value`, to be dropped again unless the run counts.
    #[inline]
    pub fn new(tx: &mut RawTx<'s>, value: T) -> Self {
        Self::new_in(tx, tx.ledger().area.get().whole_part(), value)
    }

    /// The same for a value that only runs in `area` will read.
    #[inline]
    pub fn new_in(tx: &mut RawTx<'s>, area: Area, value: T) -> Self {
        Self::of(Seen { boxed: tx.ledger().allocate(area, value), run: PhantomData })
    }

    /// Takes on a box that the caller of the thunk made for all its runs.
    ///
    /// # Safety
    ///
    /// The box lives for `'s` and is adopted once per run. Its maker gives it up if the run that
    /// commits has linked or retired it.
    #[inline]
    pub unsafe fn adopt(_: &mut RawTx<'s>, boxed: NonNull<Boxed<T>>) -> Self {
        Self::of(Seen { boxed, run: PhantomData })
    }

    #[inline]
    pub(super) fn of(seen: Seen<'s, T>) -> Self {
        Self { seen, invariant: PhantomData }
    }

    /// The box, which can be read for the rest of the run wherever it goes.
    #[inline]
    pub fn seen(&self) -> Seen<'s, T> {
        self.seen
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &'s T {
        self.seen.get()
    }

    /// Hands the box to the thunk's caller, if this run counts.
    #[inline]
    pub fn into_address(self) -> NonNull<Boxed<T>> {
        self.seen.boxed
    }

    #[inline]
    pub(super) fn into_bits(self) -> Bits {
        Bits::of_pointer(self.seen.boxed.as_ptr())
    }

    /// Gives up a box that only runs can reach. It can still be read for the rest of this one.
    #[inline]
    pub fn retire(self, tx: &mut RawTx<'s>) -> &'s T {
        // SAFETY: it lives for `'s`.
        tx.ledger().note_retired(unsafe { Retired::new(self.seen.boxed, Reach::Runs) });
        self.get()
    }

    /// Gives up a box that searches pass through.
    pub fn retire_structure(self, tx: &mut RawTx<'s>)
    where
        T: Structure,
    {
        // SAFETY: it lives for `'s`.
        tx.ledger()
            .note_retired(unsafe { Retired::structure(self.seen.boxed, tx.ledger().area.get()) });
    }

    /// Gives a box that was made outside any run the era from which runs could reach it.
    pub(crate) fn dated(self, era: Era) -> Self {
        // SAFETY: it lives for `'s`.
        unsafe { Boxed::header(self.seen.boxed) }.date(era);
        self
    }
}
