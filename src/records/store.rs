//! One store of a log: a CAS that takes effect once, however many threads try it and however late.
//!
//! It expects something that its cell will never hold again. A [`Wide`] cell has a version for
//! that, the stamp of the last log that wrote it. A [`Slim`] cell has only its value, and a [`Dated`]
//! one has a version that its writer chooses.

use std::ptr;

use crate::atomics::{AtomicBits, Bits, Relaxed, SeqCst, Stamped, Wide, const_fn, seventh_bytes};
use crate::stamp::Stamp;

/// What a run needs of a cell.
pub(crate) trait Place {
    fn value(&self) -> Bits;
    /// What a store that is planned now must expect.
    fn version(&self) -> u64;
    fn address(&self) -> *mut ();
}

impl Place for Wide {
    #[inline]
    fn value(&self) -> Bits {
        self.value()
    }

    #[inline]
    fn version(&self) -> u64 {
        self.stamp().bits()
    }

    #[inline]
    fn address(&self) -> *mut () {
        ptr::from_ref(self).cast_mut().cast()
    }
}

/// A cell of half the size, which is vacant or holds a value with [`Slim::FULL`] set.
///
/// Its user never stores a value that a late helper may still expect. Vacancies never recur,
/// because each carries the stamp of the log that made it. As in [`Wide`], every access is
/// sequentially consistent.
#[derive(Debug)]
#[repr(transparent)]
pub struct Slim(AtomicBits);

/// Marks the address of a slim cell in a log.
const SLIM: usize = 1;

impl Slim {
    pub(crate) const FULL: u64 = 1 << 55;

    /// A tag and the full mark ride in bits 48 to 55, above user addresses and below Arm's own
    /// top-byte tags.
    pub(crate) const TAG_SHIFT: u32 = 48;
    pub(crate) const TAG: u64 = 0xff << Self::TAG_SHIFT;

    /// What a run stores to empty the cell.
    pub(crate) const VACANT: Bits = Bits::ZERO;

    const_fn! {
        #[inline]
        pub(crate) fn holding(value: Bits) -> Self {
            Self(AtomicBits::new(value))
        }
    }

    /// The value, while no call can be under way.
    #[inline]
    pub(crate) fn value_exclusive(&mut self) -> Bits {
        self.0.load(Relaxed)
    }

    /// The tags of `cells`, a byte each.
    #[inline]
    pub(crate) fn tags<const N: usize>(cells: &[Self; N]) -> u64 {
        // SAFETY: a cell is laid out as its word.
        let at_once = seventh_bytes(unsafe { &*ptr::from_ref(cells).cast::<[AtomicBits; N]>() });
        at_once.unwrap_or_else(|| Self::gather_tags(cells, Self::value))
    }

    /// The same, with each value from `read`.
    #[inline]
    pub(crate) fn gather_tags<'a>(cells: &'a [Self], read: impl Fn(&'a Self) -> Bits) -> u64 {
        let tag = |cell| (read(cell).number() & Self::TAG) >> Self::TAG_SHIFT;
        cells.iter().enumerate().fold(0, |tags, (index, cell)| tags | tag(cell) << (8 * index))
    }

    /// The address in a value that is full.
    #[inline]
    pub(crate) fn target(value: Bits) -> Option<Bits> {
        (value.number() & Self::FULL != 0).then(|| value.map_address(|tagged| tagged & !Self::TAG))
    }

    /// A log's stamp has its second bit clear, so the bit that means full can move there.
    #[inline]
    fn vacancy(log: Stamp) -> u64 {
        log.bits() & !Self::FULL | u64::from(log.bits() & Self::FULL != 0) << 1
    }
}

impl Place for Slim {
    #[inline]
    fn value(&self) -> Bits {
        self.0.load(SeqCst)
    }

    #[inline]
    fn version(&self) -> u64 {
        self.value().number()
    }

    #[inline]
    fn address(&self) -> *mut () {
        ptr::from_ref(self).cast_mut().map_addr(|address| address | SLIM).cast()
    }
}

/// A wide cell whose version is a date. A store takes effect only on a cell with an earlier one.
#[derive(Debug)]
pub(crate) struct Dated(Wide);

/// Marks the address of a dated cell in a log.
const DATED: usize = 2;

impl Default for Dated {
    #[inline]
    fn default() -> Self {
        Self(Wide::new(Bits::ZERO))
    }
}

impl Dated {
    /// Version zero is that of a new cell, which comes before every date.
    #[inline]
    fn version(date: u64) -> u64 {
        date + 1
    }

    #[inline]
    pub(crate) fn has(&self, date: u64) -> bool {
        self.0.version() == Self::version(date)
    }

    #[inline]
    pub(crate) fn value(&self) -> Bits {
        self.0.value()
    }

    #[inline]
    pub(crate) fn store(&self, date: u64, value: Bits) -> Store {
        let cell = self.0.address().map_addr(|address| address + DATED);
        Store { cell, version: Self::version(date), value }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Store {
    pub(crate) cell: *mut (),
    pub(crate) version: u64,
    pub(crate) value: Bits,
}

impl Store {
    #[inline]
    pub(crate) fn to(cell: &impl Place, value: Bits) -> Self {
        Self { cell: cell.address(), version: cell.version(), value }
    }

    /// # Safety
    ///
    /// As for `apply`, and this came from [`Dated::store`].
    #[inline]
    pub(crate) unsafe fn apply_dated(self) {
        // SAFETY: passed on to the caller.
        let cell = unsafe { &*self.cell.map_addr(|address| address - DATED).cast::<Wide>() };
        let seen = Stamped { stamp: cell.stamp(), value: cell.value() };
        if seen.stamp.bits() < self.version {
            cell.swap_if(
                seen,
                Stamped { value: self.value, stamp: Stamp::from_bits(self.version) },
            );
        }
    }

    /// A CAS that fails here means that the store is done.
    ///
    /// # Safety
    ///
    /// This is an entry of the committed log `stamp`. Its cell is alive, and any box that it
    /// expects in a slim cell has not been freed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) unsafe fn apply(self, stamp: Stamp) {
        if self.cell.addr() & DATED != 0 {
            // SAFETY: passed on to the caller.
            unsafe { self.apply_dated() };
        } else if self.cell.addr() & SLIM == 0 {
            // SAFETY: passed on to the caller; an unmarked address is a `Wide`'s.
            let cell = unsafe { &*self.cell.cast::<Wide>() };
            // The value changes only with the version.
            let expected = Stamped { value: cell.value(), stamp: Stamp::from_bits(self.version) };
            cell.swap_if(expected, Stamped { value: self.value, stamp });
        } else {
            // SAFETY: passed on to the caller; a marked address is a `Slim`'s.
            let cell = unsafe { &*self.cell.map_addr(|address| address - SLIM).cast::<Slim>() };
            let value = if self.value == Slim::VACANT {
                Bits::of_number(Slim::vacancy(stamp))
            } else {
                self.value
            };
            cell.0.swap_if(Bits::of_number(self.version), value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stamp::Kind;

    #[test]
    fn each_log_leaves_its_own_vacancy() {
        let logs = (2..u64::BITS).map(|bit| Stamp::from_bits(1 << bit).of_kind(Kind::Log));
        let mut seen = std::collections::HashSet::from([Slim::VACANT.number()]);
        for vacancy in logs.chain([Stamp::NONE.of_kind(Kind::Log)]).map(Slim::vacancy) {
            assert!(vacancy & Slim::FULL == 0 && seen.insert(vacancy), "{vacancy:#x}");
        }
    }
}
