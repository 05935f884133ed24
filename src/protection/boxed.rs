//! A box with the two words that protection needs.
//!
//! A guard's destructor needs no borrow of its collection, so the collection may be dropped first.
//! It then drops the value, and leaves the empty shell to the last guard that counts on it.

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::{Area, Era};
use crate::atomics::{AcqRel, Acquire, AtomicU64, Relaxed, SeqCst};
use crate::storage::without_second_panic;

/// The guards that count on the box.
const COUNT: u64 = (1 << 48) - 1;
/// One of them belongs to the thread that took the box out, and may drop the value.
const REMOVER: u64 = 1 << 48;
/// The value has been dropped.
const EMPTIED: u64 = 1 << 49;
/// The collection has let go.
const ORPHAN: u64 = 1 << 50;
const AREA_SHIFT: u32 = u64::BITS - Area::BITS;

#[repr(C)]
pub(crate) struct Header {
    /// No later than any era in which a run can first reach the box.
    birth: AtomicU64,
    /// The fields above and the area. Every update both acquires and releases, so whoever drops the
    /// value or frees the shell comes after all that the other guards did.
    state: AtomicU64,
}

impl Header {
    #[inline]
    pub(crate) fn birth(&self) -> Era {
        Era(self.birth.load(Relaxed))
    }

    /// Gives a box that was made outside any run its era. A racing run would give the same.
    pub(crate) fn date(&self, era: Era) {
        if self.birth() == Era::DAWN {
            self.birth.store(era.0, Relaxed);
        }
    }

    #[inline]
    pub(super) fn area(&self) -> Area {
        Area::from_bits(self.state.load(Relaxed) >> AREA_SHIFT)
    }

    #[inline]
    pub(super) fn count(&self) -> u64 {
        self.state.load(SeqCst) & COUNT
    }

    #[inline]
    pub(crate) fn count_in(&self) {
        self.state.fetch_add(1, SeqCst);
    }

    /// Takes back a count, on a box that its collection still has.
    pub(crate) fn count_out(&self) {
        self.state.fetch_sub(1, AcqRel);
    }

    pub(super) fn count_in_remover(&self) {
        self.state.fetch_add(REMOVER + 1, SeqCst);
    }

    /// Leaves the value to the collection. True if that is gone, so the remover must drop it.
    pub(super) fn remover_passes(&self) -> bool {
        self.state.fetch_sub(REMOVER, AcqRel) & ORPHAN != 0
    }

    pub(super) fn remover_has_emptied(&self) {
        self.state.fetch_add(EMPTIED - REMOVER, AcqRel);
    }
}

/// A value on the heap that collections can protect.
#[repr(C)]
pub struct Boxed<T> {
    header: Header,
    value: T,
}

impl<T> Boxed<T> {
    /// Boxes `value` outside any run. It counts as alive from the start.
    pub fn undated(value: T) -> NonNull<Self> {
        Self::fill(Box::new_uninit(), Era::DAWN, Area::WHOLE, || value)
    }

    #[inline]
    pub(crate) fn fill(
        room: Box<MaybeUninit<Self>>,
        birth: Era,
        area: Area,
        make: impl FnOnce() -> T,
    ) -> NonNull<Self> {
        let state = AtomicU64::new(area.bits() << AREA_SHIFT);
        let header = Header { birth: AtomicU64::new(birth.0), state };
        Box::leak(Box::write(room, Self { header, value: make() })).into()
    }

    /// # Safety
    ///
    /// The box is alive for `'a`.
    #[inline]
    pub(crate) unsafe fn header<'a>(this: NonNull<Self>) -> &'a Header {
        // SAFETY: it comes first. The value is not touched, since it may be gone.
        unsafe { this.cast().as_ref() }
    }

    /// The value.
    ///
    /// # Safety
    ///
    /// The box is alive for `'a`, and still has it.
    #[inline]
    pub unsafe fn value<'a>(this: NonNull<Self>) -> &'a T {
        // SAFETY: passed on to the caller.
        unsafe { &(*this.as_ptr()).value }
    }

    /// Where the value is, or was.
    #[inline]
    pub(crate) fn value_address(this: *mut Self) -> *const T {
        this.wrapping_byte_add(std::mem::offset_of!(Self, value)).cast()
    }

    /// # Safety
    ///
    /// The box is alive.
    #[inline]
    pub(crate) unsafe fn place(this: NonNull<Self>) -> *mut T {
        // SAFETY: passed on to the caller.
        unsafe { &raw mut (*this.as_ptr()).value }
    }

    /// Moves the value out, and gives the box up.
    ///
    /// # Safety
    ///
    /// The caller owns the box, which has its value and no remover, and nobody can read it any more.
    #[inline]
    pub unsafe fn take(this: NonNull<Self>) -> T {
        // SAFETY: passed on to the caller.
        unsafe {
            let (_shell, _) = Shell::let_go(this);
            Self::place(this).read()
        }
    }

    /// Drops the value, unless a remover has or will, and gives the box up.
    ///
    /// # Safety
    ///
    /// The caller owns the box, nobody else can read it any more, and it may be dropped here.
    #[inline]
    pub unsafe fn dispose(this: NonNull<Self>) {
        // SAFETY: passed on to the caller.
        unsafe {
            let (_shell, has_value) = Shell::let_go(this);
            if has_value {
                without_second_panic::<T>(|| Self::place(this).drop_in_place());
            }
        }
    }

    /// Drops the value and keeps the memory.
    ///
    /// # Safety
    ///
    /// The caller owns the box, which has its value, and nothing protects it.
    #[inline]
    pub(crate) unsafe fn recycle(this: NonNull<Self>) -> Box<MaybeUninit<Self>> {
        // SAFETY: passed on to the caller.
        unsafe {
            this.drop_in_place();
            Box::from_raw(this.cast().as_ptr())
        }
    }

    /// Ends a guard's count.
    ///
    /// # Safety
    ///
    /// The caller has one, and does not use the box again.
    #[inline]
    pub(super) unsafe fn release(this: NonNull<Self>) {
        // SAFETY: the count keeps the shell, and the last one on an orphan owns it.
        unsafe {
            if Self::header(this).state.fetch_sub(1, AcqRel) & (ORPHAN | COUNT) == ORPHAN + 1 {
                Self::free_shell(this);
            }
        }
    }

    /// # Safety
    ///
    /// The value is gone, and nobody uses the box again.
    #[inline]
    unsafe fn free_shell(this: NonNull<Self>) {
        // SAFETY: passed on to the caller. Only loom's atomics have a destructor.
        unsafe {
            this.cast::<Header>().drop_in_place();
            drop(Box::<MaybeUninit<Self>>::from_raw(this.cast().as_ptr()));
        }
    }
}

/// The owner's last hold on a box, which ends even if the value's destructor panics.
struct Shell<T> {
    boxed: NonNull<Boxed<T>>,
    is_counted: bool,
}

impl<T> Shell<T> {
    /// Also says whether the value is the owner's to drop.
    ///
    /// # Safety
    ///
    /// The caller owns the box, and no new guard can be made for it.
    #[inline]
    unsafe fn let_go(boxed: NonNull<Boxed<T>>) -> (Self, bool) {
        // SAFETY: passed on to the caller.
        let word = unsafe { &Boxed::header(boxed).state };
        let mut state = word.load(Acquire);
        let is_counted = state & COUNT != 0;
        if is_counted {
            state = word.fetch_add(ORPHAN + 1, AcqRel);
        }
        (Self { boxed, is_counted }, state & (REMOVER | EMPTIED) == 0)
    }
}

impl<T> Drop for Shell<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: `let_go` either added a count, or found that the owner is alone.
        unsafe {
            if self.is_counted { Boxed::release(self.boxed) } else { Boxed::free_shell(self.boxed) }
        }
    }
}
