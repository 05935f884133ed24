//! An endless array that never calls the global allocator.
//!
//! Its first elements may be a zeroed static, which costs nothing until it is touched and leaves
//! with an unloaded plug-in. The rest come from the system, on shelves that double in length. So
//! growing is safe inside a global allocator, and on Unix in a signal handler too.

use std::alloc::{Layout, handle_alloc_error};
use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr::{self, NonNull};

use super::pages;
use crate::atomics::{AtomicPtr, AtomicU64, Relaxed, SeqCst, array_of, const_fn};

const SHELVES: usize = if cfg!(seniorobj_loom) { 6 } else { 32 };

/// A type whose default is all zeros.
///
/// # Safety
///
/// Zeroed memory is a valid value, except under loom.
pub(crate) unsafe trait Blank: Default + Sync + 'static {}

// SAFETY: zero.
unsafe impl Blank for AtomicU64 {}
// SAFETY: null.
unsafe impl<T: 'static> Blank for AtomicPtr<T> {}

/// `N` blank values for a static.
#[cfg_attr(seniorobj_loom, expect(dead_code, reason = "loom's atomics cannot be static"))]
pub(crate) struct Zeroed<T, const N: usize>(UnsafeCell<MaybeUninit<[T; N]>>);

// SAFETY: it gives out only shared references to values that are `Sync`.
unsafe impl<T: Blank, const N: usize> Sync for Zeroed<T, N> {}

/// Declares a zeroed static, and gives it as the first shelf of a [`Shelves`].
#[cfg(not(seniorobj_loom))]
macro_rules! static_shelf {
    ($type:ty; $len:expr) => {{
        static SHELF: $crate::storage::Zeroed<$type, { $len }> = $crate::storage::Zeroed::new();
        $crate::storage::Shelves::after(&SHELF)
    }};
}

#[cfg(not(seniorobj_loom))]
pub(crate) use static_shelf;

#[cfg(not(seniorobj_loom))]
impl<T, const N: usize> Zeroed<T, N> {
    pub(crate) const fn new() -> Self {
        Self(UnsafeCell::new(MaybeUninit::zeroed()))
    }
}

/// An endless array whose elements start at their default and never move.
#[derive(Debug)]
pub struct Shelves<T> {
    first: *const [T],
    /// Loads pair with the CAS in `add`. They are sequentially consistent so that a scan which
    /// finds no shelf is ordered before every use of it.
    later: [AtomicPtr<T>; SHELVES],
}

// SAFETY: it owns its elements, or shares those of a static, which are `Sync`.
unsafe impl<T: Send> Send for Shelves<T> {}
// SAFETY: any thread may make elements that another drops, and all may share them.
unsafe impl<T: Send + Sync> Sync for Shelves<T> {}

// A shelf is added whole or not at all.
impl<T> UnwindSafe for Shelves<T> {}
impl<T> RefUnwindSafe for Shelves<T> {}

#[expect(private_bounds, reason = "only the engine's own tables are blank")]
impl<T: Blank> Shelves<T> {
    #[cfg(not(seniorobj_loom))]
    pub(crate) const fn after<const N: usize>(first: &'static Zeroed<T, N>) -> Self {
        let mut shelves = Self::new();
        shelves.first = ptr::slice_from_raw_parts(first.0.get().cast(), N);
        shelves
    }

    /// The element at `index`, on a shelf that is added now if need be. No page of it is touched.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> &T {
        // SAFETY: the type is blank.
        self.get(index).unwrap_or_else(|| unsafe { self.add_or_abort(index, true) })
    }

    /// Adds the shelves for `len` elements. `None` if the memory cannot be had.
    pub(crate) fn reserve(&self, len: usize) -> Option<()> {
        let starts = (0..SHELVES).map(|shelf| self.first.len() + (1 << shelf) - 1);
        // The largest first, which is the likeliest to be refused.
        for start in starts.filter(|&start| start < len).rev() {
            // SAFETY: the type is blank.
            self.get(start).or_else(|| unsafe { self.add(start, true) })?;
        }
        Some(())
    }
}

impl<T: Default> Shelves<T> {
    /// The element at `index`, on a shelf that is added and filled now if need be.
    pub fn at_or_default(&self, index: usize) -> &T {
        // SAFETY: it does not rely on zeros.
        self.get(index).unwrap_or_else(|| unsafe { self.add_or_abort(index, false) })
    }

    /// # Safety
    ///
    /// As for `add`.
    #[cold]
    unsafe fn add_or_abort(&self, index: usize, is_blank: bool) -> &T {
        // SAFETY: passed on to the caller.
        let added = unsafe { self.add(index, is_blank) };
        added.unwrap_or_else(|| handle_alloc_error(Self::layout(self.place(index).0)))
    }

    /// Adds the shelf of `index`. `None` if the memory cannot be had.
    ///
    /// # Safety
    ///
    /// If `is_blank`, `T` is [`Blank`].
    unsafe fn add(&self, index: usize, is_blank: bool) -> Option<&T> {
        let (shelf, offset) = self.place(index);
        let mine = NonNull::new(pages::obtain(Self::layout(shelf)))?.cast::<T>().as_ptr();
        if !is_blank || cfg!(seniorobj_loom) {
            // SAFETY: the shelf has room for that many.
            (0..1 << shelf).for_each(|offset| unsafe { mine.add(offset).write(T::default()) });
        }
        let added = self.later[shelf].compare_exchange(ptr::null_mut(), mine, SeqCst, SeqCst);
        // SAFETY: a shelf that lost was never shared. The other lives as long as `self`.
        unsafe {
            let start = added.inspect_err(|_| Self::free(mine, shelf)).err().unwrap_or(mine);
            Some(&*start.add(offset))
        }
    }
}

impl<T> Shelves<T> {
    const_fn! {
        /// With no static part.
        pub fn new() -> Self {
            let first = ptr::slice_from_raw_parts(NonNull::dangling().as_ptr(), 0);
            Self { first, later: array_of![AtomicPtr::new(ptr::null_mut()); SHELVES] }
        }
    }

    /// The element at `index`, unless its shelf was never added and so it still has its default.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        if index < self.first.len() {
            // SAFETY: it is inside a static of blank values.
            return Some(unsafe { &*self.first.cast::<T>().add(index) });
        }
        let (shelf, offset) = self.place(index);
        let start = NonNull::new(self.later[shelf].load(SeqCst))?;
        // SAFETY: `place` gives an offset inside the shelf, which lives as long as `self`.
        Some(unsafe { start.add(offset).as_ref() })
    }

    #[inline]
    fn place(&self, index: usize) -> (usize, usize) {
        let ordinal = index - self.first.len() + 1;
        (ordinal.ilog2() as usize, ordinal - (1 << ordinal.ilog2()))
    }

    fn layout(shelf: usize) -> Layout {
        Layout::array::<T>(1 << shelf).expect("a shelf fits in the address space")
    }

    /// # Safety
    ///
    /// `start` is that shelf, from `add`, and nobody uses it any more.
    unsafe fn free(start: *mut T, shelf: usize) {
        // SAFETY: passed on to the caller.
        unsafe {
            ptr::slice_from_raw_parts_mut(start, 1 << shelf).drop_in_place();
            pages::give_back(start.cast(), Self::layout(shelf));
        }
    }
}

impl<T> Default for Shelves<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Drop for Shelves<T> {
    fn drop(&mut self) {
        for (shelf, start) in self.later.iter().map(|start| start.load(Relaxed)).enumerate() {
            if !start.is_null() {
                // SAFETY: `&mut self` ends every borrow.
                unsafe { Self::free(start, shelf) };
            }
        }
    }
}
