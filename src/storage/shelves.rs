//! An endless array for a domain's tables, which never calls the global allocator.
//!
//! Its first elements are a zeroed static, which costs nothing until it is touched and leaves with
//! an unloaded plug-in. The rest come from the system, on shelves that double in length. So growing
//! is safe inside a global allocator, and on Unix in a signal handler too.

use std::alloc::{Layout, handle_alloc_error};
use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};

use crate::atomics::{AtomicPtr, AtomicU64, Relaxed, SeqCst, array_of, const_fn};

const SHELVES: usize = if cfg!(seniorobj_loom) { 6 } else { 32 };

/// A type whose default is all zeros.
///
/// # Safety
///
/// Zeroed memory is a valid value, except under loom, and needs no more alignment than a page.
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

/// An endless array of blank values that never move.
pub(crate) struct Shelves<T: Blank> {
    first: *const [T],
    /// Loads pair with the CAS in `add_shelf`. They are sequentially consistent so that a scan which
    /// finds no shelf is ordered before every use of it.
    later: [AtomicPtr<T>; SHELVES],
}

// SAFETY: it gives out only shared references to values that are `Sync`.
unsafe impl<T: Blank> Sync for Shelves<T> {}

impl<T: Blank> Shelves<T> {
    const_fn! {
        /// With no static part.
        pub(crate) fn new() -> Self {
            let first = ptr::slice_from_raw_parts(NonNull::dangling().as_ptr(), 0);
            Self { first, later: array_of![AtomicPtr::new(ptr::null_mut()); SHELVES] }
        }
    }

    #[cfg(not(seniorobj_loom))]
    pub(crate) const fn after<const N: usize>(first: &'static Zeroed<T, N>) -> Self {
        let mut shelves = Self::new();
        shelves.first = ptr::slice_from_raw_parts(first.0.get().cast(), N);
        shelves
    }

    /// The element at `index`, unless its shelf was never added and so it is still blank.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        if index < self.first.len() {
            // SAFETY: it is inside a static of blank values.
            return Some(unsafe { &*self.first.cast::<T>().add(index) });
        }
        let (shelf, offset) = self.place(index);
        let start = NonNull::new(self.later[shelf].load(SeqCst))?;
        // SAFETY: `place` gives an offset inside the shelf, which lives as long as `self`.
        Some(unsafe { start.add(offset).as_ref() })
    }

    /// The element at `index`, on a shelf that is added now if need be.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> &T {
        self.get(index).unwrap_or_else(|| self.add_shelf(index))
    }

    #[inline]
    fn place(&self, index: usize) -> (usize, usize) {
        let ordinal = index - self.first.len() + 1;
        (ordinal.ilog2() as usize, ordinal - (1 << ordinal.ilog2()))
    }

    #[cold]
    fn add_shelf(&self, index: usize) -> &T {
        let (shelf, offset) = self.place(index);
        let layout = Self::layout(shelf);
        let mine = system::obtain(layout).cast::<T>();
        if mine.is_null() {
            handle_alloc_error(layout);
        }
        #[cfg(seniorobj_loom)]
        // SAFETY: the shelf has room for that many.
        (0..1 << shelf).for_each(|offset| unsafe { mine.add(offset).write(T::default()) });
        let added = self.later[shelf].compare_exchange(ptr::null_mut(), mine, SeqCst, SeqCst);
        // SAFETY: a shelf that lost was never shared. The other lives as long as `self`.
        unsafe {
            &*added.inspect_err(|_| Self::free(mine, shelf)).err().unwrap_or(mine).add(offset)
        }
    }

    fn layout(shelf: usize) -> Layout {
        Layout::array::<T>(1 << shelf).expect("a table of the domain fits in memory")
    }

    /// # Safety
    ///
    /// `start` is that shelf, from `add_shelf`, and nobody uses it any more.
    unsafe fn free(start: *mut T, shelf: usize) {
        // SAFETY: passed on to the caller.
        unsafe {
            ptr::slice_from_raw_parts_mut(start, 1 << shelf).drop_in_place();
            system::give_back(start.cast(), Self::layout(shelf));
        }
    }
}

impl<T: Blank> Drop for Shelves<T> {
    fn drop(&mut self) {
        for (shelf, start) in self.later.iter().map(|start| start.load(Relaxed)).enumerate() {
            if !start.is_null() {
                // SAFETY: `&mut self` ends every borrow.
                unsafe { Self::free(start, shelf) };
            }
        }
    }
}

#[cfg(all(unix, not(any(miri, seniorobj_loom, feature = "schedule"))))]
mod system {
    use std::alloc::Layout;
    use std::ptr::null_mut;

    use libc::{MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE};

    /// Zeroed memory, or null.
    pub(super) fn obtain(layout: Layout) -> *mut u8 {
        let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON);
        // SAFETY: a new anonymous mapping replaces nothing.
        let start = unsafe { libc::mmap(null_mut(), layout.size(), access, kind, -1, 0) };
        if start == MAP_FAILED { null_mut() } else { start.cast() }
    }

    /// # Safety
    ///
    /// It came from `obtain`, and is not used again.
    pub(super) unsafe fn give_back(start: *mut u8, layout: Layout) {
        // SAFETY: passed on to the caller.
        unsafe { libc::munmap(start.cast(), layout.size()) };
    }
}

#[cfg(not(all(unix, not(any(miri, seniorobj_loom, feature = "schedule")))))]
mod system {
    use std::alloc::{GlobalAlloc, Layout, System};

    /// Zeroed memory, or null.
    pub(super) fn obtain(layout: Layout) -> *mut u8 {
        // SAFETY: no table has elements without size.
        unsafe { System.alloc_zeroed(layout) }
    }

    /// # Safety
    ///
    /// It came from `obtain`, and is not used again.
    pub(super) unsafe fn give_back(start: *mut u8, layout: Layout) {
        // SAFETY: passed on to the caller.
        unsafe { System.dealloc(start, layout) };
    }
}
