//! Any value as 64-bit words, and back.
//!
//! A transmute would be undefined twice over: padding is uninitialised, and an integer has no
//! provenance. So each word passes through an empty assembly block. For all the compiler knows,
//! the first picks values for the padding and exposes the pointers, and the second makes pointers
//! from exposed addresses.

use std::arch::asm;
use std::mem::MaybeUninit;
use std::ptr;

const WORD: usize = size_of::<u64>();
const REGISTERS: usize = WORD / size_of::<usize>();

/// How many words a `T` takes.
pub(crate) const fn words_in<T>() -> usize {
    size_of::<T>().div_ceil(WORD)
}

/// How many bytes of a `T` fall in its word `index`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn bytes_in<T>(index: usize) -> usize {
    assert!(index < words_in::<T>());
    (size_of::<T>() - index * WORD).min(WORD)
}

/// Word `index` of `value`, which must not be changing through interior mutability.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn word_of<T>(value: &T, index: usize) -> u64 {
    let len = bytes_in::<T>(index);
    let mut raw = [MaybeUninit::new(0_usize); REGISTERS];
    // SAFETY: `bytes_in` keeps the range inside both `value` and `raw`, which may hold any bytes.
    unsafe {
        let source = ptr::from_ref(value).cast::<u8>().add(index * WORD);
        ptr::copy_nonoverlapping(source, raw.as_mut_ptr().cast(), len);
    }
    let frozen = raw.map(|register| {
        let frozen: usize;
        // SAFETY: the block has no instructions, and whatever is in a register is an integer.
        unsafe {
            asm!("/* {0} */", inout(reg) register => frozen, options(nostack, preserves_flags));
        }
        frozen
    });
    // SAFETY: integers of the same total size.
    unsafe { std::mem::transmute::<[usize; REGISTERS], u64>(frozen) }
}

/// Puts words together again. The result is a `T` if they all came from [`word_of`] on one value.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn assemble<T>(mut word: impl FnMut(usize) -> u64) -> MaybeUninit<T> {
    let mut value = MaybeUninit::<T>::uninit();
    for index in 0..words_in::<T>() {
        // SAFETY: integers of the same total size.
        let registers = unsafe { std::mem::transmute::<u64, [usize; REGISTERS]>(word(index)) };
        let thawed = registers.map(|register| {
            let thawed: *mut u8;
            // SAFETY: the block has no instructions, and the pointer is not followed here.
            unsafe {
                asm!("/* {0} */", inout(reg) register => thawed, options(nostack, preserves_flags));
            }
            thawed
        });
        // SAFETY: `bytes_in` keeps the range inside both `thawed` and `value`.
        unsafe {
            let target = value.as_mut_ptr().cast::<u8>().add(index * WORD);
            ptr::copy_nonoverlapping(thawed.as_ptr().cast(), target, bytes_in::<T>(index));
        }
    }
    value
}
