//! Any value as 64-bit words, and back.

use std::mem::MaybeUninit;
use std::ptr;

use crate::atomics::Bits;

const WORD: usize = size_of::<u64>();

/// How many words a `T` takes.
pub const fn words_in<T>() -> usize {
    size_of::<T>().div_ceil(WORD)
}

/// How many bytes of a `T` fall in its word `index`.
#[inline]
fn bytes_in<T>(index: usize) -> usize {
    assert!(index < words_in::<T>());
    (size_of::<T>() - index * WORD).min(WORD)
}

/// Word `index` of `value`, which must not be changing through interior mutability.
#[inline]
pub(crate) fn word_of<T>(value: &T, index: usize) -> Bits {
    let (len, mut piece) = (bytes_in::<T>(index), MaybeUninit::new(0_u64));
    // SAFETY: `bytes_in` keeps the range inside both `value` and `piece`, which may hold any bytes.
    unsafe {
        let source = ptr::from_ref(value).cast::<u8>().add(index * WORD);
        ptr::copy_nonoverlapping(source, piece.as_mut_ptr().cast(), len);
    }
    Bits::of_piece(piece)
}

/// Puts words together again. The result is a `T` if they all came from [`word_of`] on one value.
#[inline]
pub(crate) fn assemble<T>(mut word: impl FnMut(usize) -> Bits) -> MaybeUninit<T> {
    let mut value = MaybeUninit::<T>::uninit();
    for index in 0..words_in::<T>() {
        let piece = word(index).piece();
        // SAFETY: `bytes_in` keeps the range inside both `piece` and `value`.
        unsafe {
            let target = value.as_mut_ptr().cast::<u8>().add(index * WORD);
            ptr::copy_nonoverlapping(piece.as_ptr().cast(), target, bytes_in::<T>(index));
        }
    }
    value
}
