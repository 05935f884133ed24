use std::marker::PhantomData;

use crate::lock::{Place, RawTx, Slim, Stale};
use crate::memory::Pin;
use crate::sync::{Wide, const_fn};

/// A versioned 64-bit cell that only logs change.
#[derive(Debug)]
pub struct Word(Wide);

impl Word {
    const_fn! {
        /// Holds `value`.
        #[inline]
        pub fn new(value: u64) -> Self {
            Self(Wide::new(value))
        }
    }

    /// Reads the cell while no call can be under way.
    #[inline]
    pub fn get_exclusive(&mut self) -> u64 {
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
/// whatever a link read this way points to stays alive for `'s`.
pub unsafe trait View<'s> {
    /// Reads `word`.
    fn load(&mut self, word: &'s Word) -> Result<u64, Stale>;
    /// Reads `cell`, subject to the next `confirm`.
    fn glance(&self, cell: &'s Slim) -> u64;
    /// Vouches for the glances so far.
    fn confirm(&self) -> Result<(), Stale>;
}

// SAFETY: a run that follows links is pinned for all of `'s`, and frees its own allocations only
// after its thunk has returned.
unsafe impl<'s> View<'s> for RawTx<'s> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&mut self, word: &'s Word) -> Result<u64, Stale> {
        self.read(&word.0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn glance(&self, cell: &'s Slim) -> u64 {
        self.read_unvalidated(cell)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn confirm(&self) -> Result<(), Stale> {
        self.validate()
    }
}

/// Reads cells outside the lock. It never fails, and promises nothing across two cells except the
/// order in which a log's stores are applied.
pub struct Direct<'s>(PhantomData<&'s Pin>);

impl<'s> Direct<'s> {
    /// # Safety
    ///
    /// The garbage of every object whose links are read with this outlives `'s`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn new(_: &'s Pin) -> Self {
        Self(PhantomData)
    }
}

// SAFETY: the pin outlives `'s`, and so does the garbage.
unsafe impl<'s> View<'s> for Direct<'s> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&mut self, word: &'s Word) -> Result<u64, Stale> {
        Ok(word.0.value())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn glance(&self, cell: &'s Slim) -> u64 {
        cell.value()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        tx.load(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set<'s>(&'s self, tx: &mut RawTx<'s>, value: u64) {
        tx.write(&self.0, value);
    }
}

/// The register in the lock's owner word. A store to it is free, and an object has only one.
#[derive(Debug, Default)]
pub struct Root;

impl Register for Root {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        Ok(tx.root())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set<'s>(&'s self, tx: &mut RawTx<'s>, value: u64) {
        tx.set_root(value);
    }
}
