//! The contents of a cell, with each meaning kept apart, so that no padding is read as an integer
//! and no pointer is made from one. `bits.rs` documents the methods.
#![allow(missing_docs)]

use std::mem::MaybeUninit;
use std::ptr;

#[derive(Clone, Copy, Debug)]
pub struct Bits {
    number: u64,
    provenance: *mut (),
    piece: MaybeUninit<u64>,
}

// SAFETY: it only carries the pointer, as an integer does in other builds.
unsafe impl Send for Bits {}
// SAFETY: the same.
unsafe impl Sync for Bits {}

impl Bits {
    pub const ZERO: Self = Self::of_number(0);

    pub const fn of_number(number: u64) -> Self {
        Self { number, provenance: ptr::null_mut(), piece: MaybeUninit::new(0) }
    }

    pub const fn number(self) -> u64 {
        self.number
    }

    pub fn of_pointer<T>(pointer: *const T) -> Self {
        Self { provenance: pointer.cast_mut().cast(), ..Self::of_number(pointer.addr() as u64) }
    }

    #[must_use]
    pub fn map_address(self, change: impl FnOnce(u64) -> u64) -> Self {
        Self { number: change(self.number), ..self }
    }

    pub fn pointer<T>(self) -> *mut T {
        self.provenance.with_addr(self.number as usize).cast()
    }

    pub(crate) fn of_piece(piece: MaybeUninit<u64>) -> Self {
        Self { piece, ..Self::ZERO }
    }

    pub(crate) fn piece(self) -> MaybeUninit<u64> {
        self.piece
    }

    pub(crate) fn is_known_to_be(self, _: Self) -> bool {
        false
    }
}

impl Default for Bits {
    fn default() -> Self {
        Self::ZERO
    }
}

/// Pieces are not compared. They lie only in cells with a version, and that decides a CAS.
impl PartialEq for Bits {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Bits {}
