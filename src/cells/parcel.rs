//! Items of any type as plain words, so that thunks can carry them without owning them.

use std::marker::PhantomData;
use std::mem::{ManuallyDrop, needs_drop};
use std::ptr::NonNull;

use crate::atomics::{AtomicU64, Bits, SeqCst, const_fn};
use crate::reclamation::{Garbage, Pin};
use crate::storage::{assemble, word_of, words_in};

/// The bits of an item, or the address of its box. Words beyond [`Parcels::WORDS`] are zero.
pub type Parcel = [Bits; 4];

/// Packs and unpacks the items of one collection.
///
/// An item that fits in a [`Parcel`] needs no allocation. A larger one is boxed, and whoever
/// unpacks it frees the box at once, unless a peek may be copying from it.
pub struct Parcels<T> {
    /// Peeks under way. Sequentially consistent with the owner word, so a pop that follows a peek
    /// sees it here; the decrement pairs with the pop's load and puts the copy before the free.
    peeks: AtomicU64,
    garbage: Garbage,
    invariant: PhantomData<fn(T) -> T>,
}

impl<T> Parcels<T> {
    const INLINE: bool = words_in::<T>() <= 4;

    /// How many words of a parcel an item uses.
    pub const WORDS: usize = if Self::INLINE { words_in::<T>() } else { 1 };

    const_fn! {
        /// Allocates nothing.
        #[expect(clippy::new_without_default, reason = "only ever made in const contexts")]
        pub fn new() -> Self {
            Self { peeks: AtomicU64::new(0), garbage: Garbage::new(), invariant: PhantomData }
        }
    }

    /// Turns `item` into words. It leaks unless they are unpacked.
    #[inline]
    pub fn pack(item: T) -> Parcel {
        if !Self::INLINE {
            let boxed = Bits::of_pointer(Box::into_raw(Box::new(item)));
            return [boxed, Bits::ZERO, Bits::ZERO, Bits::ZERO];
        }
        let item = ManuallyDrop::new(item);
        let word = |index| if index < Self::WORDS { word_of(&item, index) } else { Bits::ZERO };
        [word(0), word(1), word(2), word(3)]
    }

    /// Gives the item back.
    ///
    /// # Safety
    ///
    /// `parcel` came from [`Parcels::pack`], is no longer in the collection, and is unpacked once.
    #[inline]
    pub unsafe fn unpack(&self, parcel: Parcel) -> T {
        // SAFETY: the parcel is whole, and this copy becomes the item's only owner.
        let item = unsafe { Self::copy(parcel) };
        if !Self::INLINE {
            let emptied = Self::address(parcel).cast::<ManuallyDrop<T>>();
            // A type with a destructor is not `Copy`, so nobody peeks at it.
            if needs_drop::<T>() || self.peeks.load(SeqCst) == 0 {
                // SAFETY: `pack` boxed it, and nobody else can reach it.
                drop(unsafe { Box::from_raw(emptied) });
            } else {
                // SAFETY: only peeks can reach it, they are pinned, and freeing runs no user code.
                unsafe { self.garbage.retire(NonNull::new_unchecked(emptied)) };
            }
        }
        item
    }

    /// Copies the item that `find` sees in the collection.
    ///
    /// # Safety
    ///
    /// What `find` returns came from [`Parcels::pack`], and was in the collection while it ran.
    #[inline]
    pub unsafe fn peek(&self, find: impl FnOnce() -> Option<Parcel>) -> Option<T>
    where
        T: Copy + Sync,
    {
        // SAFETY: `T` is `Copy`. A box is kept by the count and the pin below.
        let copy = || find().map(|parcel| unsafe { Self::copy(parcel) });
        if Self::INLINE {
            return copy();
        }
        let _pin = Pin::new();
        self.peeks.fetch_add(1, SeqCst);
        let item = copy();
        self.peeks.fetch_sub(1, SeqCst);
        item
    }

    fn address(parcel: Parcel) -> *mut T {
        parcel[0].pointer()
    }

    /// # Safety
    ///
    /// `parcel` came from `pack`, its box if any is alive, and the copy may be used as a `T`.
    #[inline]
    unsafe fn copy(parcel: Parcel) -> T {
        // SAFETY: passed on to the caller.
        unsafe {
            if Self::INLINE {
                assemble(|index| parcel[index]).assume_init()
            } else {
                Self::address(parcel).read()
            }
        }
    }
}
