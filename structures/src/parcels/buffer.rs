//! Room for one large item, which peeks may still be copying after it has been popped.

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

use seniorobj::Stale;
use seniorobj::internal::{AtomicU64, RawTx, Register, Word};

pub(super) struct Buffer<T> {
    pub(super) readers: Readers,
    pub(super) item: UnsafeCell<MaybeUninit<T>>,
}

impl<T> Default for Buffer<T> {
    #[inline]
    fn default() -> Self {
        Self { readers: Readers::default(), item: UnsafeCell::new(MaybeUninit::uninit()) }
    }
}

/// Finds the last to leave a buffer, among the item's new owner and the peeks that found it.
///
/// A peek enters by a store of its thunk, so none enters after the pop. Both counts go on from one
/// item to the next, so a reader that is late to compare them finds no match.
#[derive(Default)]
pub(super) struct Readers {
    entered: Word,
    /// Twice the peeks that have left, and one more from when the owner has left until the last
    /// peek does. Each change pairs with the next, which puts every copy before the buffer's reuse.
    left: AtomicU64,
}

impl Readers {
    #[inline]
    pub(super) fn enter<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<(), Stale> {
        let entered = self.entered.get(tx)?;
        self.entered.set(tx, entered + 1);
        Ok(())
    }

    /// Whether the buffer is now free.
    pub(super) fn leave_as_peek(&self) -> bool {
        self.is_last(self.left.fetch_add(2, AcqRel) + 2)
    }

    /// Whether the buffer is now free.
    #[inline]
    pub(super) fn leave_as_owner(&self) -> bool {
        self.left.load(Acquire) == 2 * self.entered.applied()
            || self.is_last(self.left.fetch_add(1, AcqRel) + 1)
    }

    fn is_last(&self, left: u64) -> bool {
        let is_last = left == 2 * self.entered.applied() + 1;
        if is_last {
            self.left.fetch_sub(1, AcqRel);
        }
        is_last
    }
}
