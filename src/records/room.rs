use std::cell::UnsafeCell;
use std::mem::{MaybeUninit, needs_drop};
use std::ptr::NonNull;

use crate::atomics::{AtomicU64, Release, SeqCst};

const BYTES: usize = 120;

/// A place for a closure that helpers share, so that a ticket needs no box.
///
/// A helper counts itself in and then checks that the call is pending. The holder of the record
/// reads the count after its last call is done. Both are sequentially consistent, so one sees the
/// other.
#[repr(C, align(16))]
pub(crate) struct Room {
    contents: UnsafeCell<MaybeUninit<[u8; BYTES]>>,
    visitors: AtomicU64,
}

/// Keeps a room from being furnished again.
pub(crate) struct Visitor<'a>(&'a Room);

impl Room {
    /// Nothing drops what is in a room.
    pub(crate) const fn suits<T>() -> bool {
        size_of::<T>() <= BYTES && align_of::<T>() <= align_of::<Self>() && !needs_drop::<T>()
    }

    pub(crate) fn is_unvisited(&self) -> bool {
        self.visitors.load(SeqCst) == 0
    }

    /// # Safety
    ///
    /// The caller holds the record, has no call pending in it, and has found the room unvisited.
    pub(crate) unsafe fn furnish<T>(&self, value: T) -> NonNull<T> {
        assert!(Self::suits::<T>());
        let place = NonNull::from(&self.contents).cast::<T>();
        // SAFETY: it fits, and no visitor who comes now will read it before it is announced.
        unsafe { place.write(value) };
        place
    }

    pub(crate) fn visit(&self) -> Visitor<'_> {
        self.visitors.fetch_add(1, SeqCst);
        Visitor(self)
    }
}

impl Default for Room {
    fn default() -> Self {
        Self { contents: UnsafeCell::new(MaybeUninit::uninit()), visitors: AtomicU64::default() }
    }
}

impl Drop for Visitor<'_> {
    fn drop(&mut self) {
        // Pairs with `is_unvisited`, and puts this visitor's reads before the next write.
        self.0.visitors.fetch_sub(1, Release);
    }
}
