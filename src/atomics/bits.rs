//! The contents of a cell. `bits_for_miri.rs` has the same interface without assembly.
//!
//! Reading a piece of a value as an integer would be undefined twice over: padding is
//! uninitialised, and an integer has no provenance. So each piece passes through an empty assembly
//! block. For all the compiler knows, the first picks values for the padding and exposes the
//! pointers, and the second makes pointers from exposed addresses.

use std::arch::asm;
use std::mem::{MaybeUninit, transmute};
use std::ptr;

const REGISTERS: usize = size_of::<u64>() / size_of::<usize>();

/// 64 bits that are a number, a pointer, or a piece of any value. Read them as what they were.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Bits(u64);

impl Bits {
    /// The number zero, and the null pointer.
    pub const ZERO: Self = Self(0);

    /// A number.
    #[inline]
    pub const fn of_number(number: u64) -> Self {
        Self(number)
    }

    /// The number, or a pointer's address with its tag.
    #[inline]
    pub const fn number(self) -> u64 {
        self.0
    }

    /// A pointer.
    #[inline]
    pub fn of_pointer<T>(pointer: *const T) -> Self {
        Self(pointer.expose_provenance() as u64)
    }

    /// The same pointer with bits of its address changed, to add a tag or take it off.
    #[inline]
    #[must_use]
    pub fn map_address(self, change: impl FnOnce(u64) -> u64) -> Self {
        Self(change(self.0))
    }

    /// The pointer.
    #[inline]
    pub fn pointer<T>(self) -> *mut T {
        ptr::with_exposed_provenance_mut(self.0 as usize)
    }

    /// Eight bytes of any value.
    #[inline]
    pub(crate) fn of_piece(piece: MaybeUninit<u64>) -> Self {
        // SAFETY: both types have eight bytes, and may hold any.
        let registers: [MaybeUninit<usize>; REGISTERS] = unsafe { transmute(piece) };
        let frozen = registers.map(|register| {
            let frozen: usize;
            // SAFETY: the block has no instructions, and whatever is in a register is an integer.
            unsafe {
                asm!("/* {0} */", inout(reg) register => frozen, options(nostack, preserves_flags));
            }
            frozen
        });
        // SAFETY: integers of the same total size.
        Self(unsafe { transmute::<[usize; REGISTERS], u64>(frozen) })
    }

    /// The eight bytes.
    #[inline]
    pub(crate) fn piece(self) -> MaybeUninit<u64> {
        // SAFETY: integers of the same total size.
        let registers = unsafe { transmute::<u64, [usize; REGISTERS]>(self.0) };
        let thawed = registers.map(|register| {
            let thawed: *mut u8;
            // SAFETY: the block has no instructions, and the pointer is not followed here.
            unsafe {
                asm!("/* {0} */", inout(reg) register => thawed, options(nostack, preserves_flags));
            }
            thawed
        });
        // SAFETY: the target has eight bytes too, and keeps the provenance of what it holds.
        unsafe { transmute::<[*mut u8; REGISTERS], MaybeUninit<u64>>(thawed) }
    }

    /// Whether storing one over the other is known to change nothing.
    #[inline]
    pub(crate) fn is_known_to_be(self, other: Self) -> bool {
        self == other
    }
}
