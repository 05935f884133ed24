use std::marker::PhantomData;

use crate::atomics::{Bits, Wide, const_fn};
use crate::lock::{RawTx, Stale};
use crate::protection::Search;
use crate::records::{Place, Slim};

/// A versioned 64-bit cell that only logs change.
#[derive(Debug)]
pub struct Word(Wide);

impl Word {
    const_fn! {
        /// Holds `value`.
        #[inline]
        pub fn new(value: u64) -> Self {
            Self::of_bits(Bits::of_number(value))
        }
    }

    const_fn! {
        /// Holds `bits`.
        #[inline]
        pub fn of_bits(bits: Bits) -> Self {
            Self(Wide::new(bits))
        }
    }

    /// Reads what need not be a number.
    #[inline]
    pub fn bits<'s>(&'s self, view: &mut impl View<'s>) -> Result<Bits, Stale> {
        view.load(self)
    }

    /// Plans a store of what need not be a number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_bits<'s>(&'s self, tx: &mut RawTx<'s>, bits: Bits) {
        tx.write(&self.0, bits);
    }

    /// Reads the cell outside any run, as the logs that have been applied so far have left it.
    #[inline]
    pub fn applied(&self) -> u64 {
        self.applied_bits().number()
    }

    /// The same for what need not be a number.
    #[inline]
    pub fn applied_bits(&self) -> Bits {
        self.0.value()
    }

    /// Reads the cell while no call can be under way.
    #[inline]
    pub fn get_exclusive(&mut self) -> u64 {
        self.bits_exclusive().number()
    }

    /// The same for what need not be a number.
    #[inline]
    pub fn bits_exclusive(&mut self) -> Bits {
        self.0.value()
    }
}

impl Default for Word {
    #[inline]
    fn default() -> Self {
        Self::new(0)
    }
}

/// A way to read cells.
///
/// # Safety
///
/// `load`, or `glance` and then `confirm`, returns what the cell held or is planned to hold, and
/// a structure that a link read this way points to stays alive for `'s`.
pub unsafe trait View<'s> {
    /// Reads `word`.
    fn load(&mut self, word: &'s Word) -> Result<Bits, Stale>;
    /// Reads `cell`, subject to the next `confirm`.
    fn glance(&self, cell: &'s Slim) -> Bits;
    /// The same for the tags of `cells`, a byte each.
    fn glance_at_tags<const N: usize>(&mut self, cells: &'s [Slim; N]) -> u64;
    /// Vouches for the glances so far.
    fn confirm(&self) -> Result<(), Stale>;
}

// SAFETY: a run that follows links has a reservation until its thunk has returned, and frees its own
// allocations only after that.
unsafe impl<'s> View<'s> for RawTx<'s> {
    #[inline]
    fn load(&mut self, word: &'s Word) -> Result<Bits, Stale> {
        self.read(&word.0)
    }

    #[inline]
    fn glance(&self, cell: &'s Slim) -> Bits {
        self.read_unvalidated(cell)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn glance_at_tags<const N: usize>(&mut self, cells: &'s [Slim; N]) -> u64 {
        match self.may_have_planned(cells) {
            true => self.aside(|tx| Slim::gather_tags(cells, |cell| tx.read_unvalidated(cell))),
            false => Slim::tags(cells),
        }
    }

    #[inline]
    fn confirm(&self) -> Result<(), Stale> {
        self.validate()
    }
}

/// Reads cells outside the lock. It never fails, and promises nothing across two cells except the
/// order in which a log's stores are applied.
pub struct Direct<'s>(PhantomData<&'s Search<'s>>);

impl<'s> Direct<'s> {
    /// # Safety
    ///
    /// It is used only on cells of the part that `search` is in.
    #[inline]
    pub unsafe fn new(_search: &'s Search<'_>) -> Self {
        Self(PhantomData)
    }
}

// SAFETY: the search outlives `'s`.
unsafe impl<'s> View<'s> for Direct<'s> {
    #[inline]
    fn load(&mut self, word: &'s Word) -> Result<Bits, Stale> {
        Ok(word.0.value())
    }

    #[inline]
    fn glance(&self, cell: &'s Slim) -> Bits {
        cell.value()
    }

    #[inline]
    fn glance_at_tags<const N: usize>(&mut self, cells: &'s [Slim; N]) -> u64 {
        Slim::tags(cells)
    }

    #[inline]
    fn confirm(&self) -> Result<(), Stale> {
        Ok(())
    }
}

/// A place for one number, which starts at zero.
pub trait Register {
    /// Reads it.
    fn get<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale>;
    /// Plans a store to it.
    fn set<'s>(&'s self, tx: &mut RawTx<'s>, value: u64);
}

impl Register for Word {
    #[inline]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        tx.load(self).map(Bits::number)
    }

    #[inline]
    fn set<'s>(&'s self, tx: &mut RawTx<'s>, value: u64) {
        self.set_bits(tx, Bits::of_number(value));
    }
}

/// The register in the lock's owner word. A store to it is free, and an object has only one.
#[derive(Debug, Default)]
pub struct Root;

impl Register for Root {
    #[inline]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        Ok(tx.root())
    }

    #[inline]
    fn set<'s>(&'s self, tx: &mut RawTx<'s>, value: u64) {
        tx.set_root(value);
    }
}
