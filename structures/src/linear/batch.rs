use std::marker::PhantomData;

use seniorobj::internal::{Bits, Parcel, Parcels};

/// The most items that a batch push or pop moves in one atomic step.
///
/// A longer batch is cut into steps of this size, and other calls may come between them.
///
/// ```
/// let queue = seniorobj_collections::Queue::new();
/// queue.push_batch(0..seniorobj_collections::MAX_BATCH);
/// assert_eq!(queue.len(), 32);
/// ```
pub const MAX_BATCH: usize = 32;

/// Parcels side by side, as plain data that a thunk can carry or return.
pub(super) struct Batch<T> {
    len: usize,
    /// Unused words are zero, so that delivering a short batch takes few stores.
    words: [Bits; MAX_BATCH * size_of::<Parcel>() / size_of::<Bits>()],
    items: PhantomData<fn(T) -> T>,
}

impl<T> Batch<T> {
    const WIDTH: usize = Parcels::<T>::WORDS;

    #[inline]
    pub(super) fn new() -> Self {
        Self { len: 0, words: [Bits::ZERO; _], items: PhantomData }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn push(&mut self, parcel: Parcel) {
        self.words[self.len * Self::WIDTH..][..Self::WIDTH].copy_from_slice(&parcel[..Self::WIDTH]);
        self.len += 1;
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Parcel {
        let mut parcel = Parcel::default();
        parcel[..Self::WIDTH].copy_from_slice(&self.words[index * Self::WIDTH..][..Self::WIDTH]);
        parcel
    }
}

impl<T> Clone for Batch<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Batch<T> {}
