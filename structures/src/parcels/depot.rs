//! Numbered buffers, and a queue of the numbers of those that are free.
//!
//! That queue has two ends like any other, so producers and consumers meet no more here than there.
//! It is linearizable, so a new buffer is made only if all the others were in use at one moment.

use std::mem::needs_drop;
use std::sync::atomic::Ordering::Relaxed;

use seniorobj::internal::{AtomicU64, Home, Parcel};

use super::buffer::Buffer;
use crate::arena::{Arena, Overflow};
use crate::carriers::{Carrier, QueueCarrier};

/// The free queue hands a buffer from its last reader to its next writer, and orders the two.
pub(super) struct Depot<T> {
    free: QueueCarrier<u64>,
    buffers: Arena<Buffer<T>>,
    /// How many buffers have ever been used. It only hands out numbers, and orders nothing.
    used: AtomicU64,
}

impl<T> Depot<T> {
    pub(super) fn new(home: Home) -> Self {
        Self { free: QueueCarrier::new(home), buffers: Arena::new(), used: AtomicU64::new(0) }
    }

    /// `None` if the memory cannot be had.
    pub(super) fn with_buffers(home: Home, count: usize, overflow: Overflow) -> Option<Self> {
        let buffers = Arena::with_overflow(count, overflow)?;
        let free = QueueCarrier::with_overflow(home, count, overflow)?;
        Some(Self { free, buffers, used: AtomicU64::new(0) })
    }

    #[inline]
    pub(super) fn buffer(&self, number: u64) -> &Buffer<T> {
        self.buffers.at(number as usize)
    }

    /// Puts `item` in a buffer, and returns its number.
    #[inline]
    pub(super) fn deposit(&self, item: T) -> u64 {
        let number = self.free.pop(Parcel::number).unwrap_or_else(|| self.unused_number());
        // SAFETY: a free or unused buffer has no other user.
        unsafe { self.buffer(number).item.get().cast::<T>().write(item) };
        number
    }

    #[cold]
    fn unused_number(&self) -> u64 {
        let number = self.used.fetch_add(1, Relaxed);
        // Now, so that giving the buffer back will not allocate.
        self.free.prepare_for(number as usize + 1);
        number
    }

    /// Moves the item out.
    ///
    /// # Safety
    ///
    /// The caller owns the item in that buffer, and no more peeks can find it.
    #[inline]
    pub(super) unsafe fn withdraw(&self, number: u64) -> T {
        let buffer = self.buffer(number);
        // SAFETY: the buffer is full, and others only read it.
        let item = unsafe { buffer.item.get().cast::<T>().read() };
        // A type with a destructor is not `Copy`, so nobody peeks at it.
        if needs_drop::<T>() || buffer.readers.leave_as_owner() {
            self.free.push(Parcel::of_number(number));
        }
        item
    }

    /// Copies the item, and leaves its buffer.
    ///
    /// # Safety
    ///
    /// The caller has entered that buffer as a reader.
    pub(super) unsafe fn copy(&self, number: u64) -> T
    where
        T: Copy + Sync,
    {
        let buffer = self.buffer(number);
        // SAFETY: the buffer stays full until its readers have left, and others only read it.
        let item = unsafe { buffer.item.get().cast::<T>().read() };
        if buffer.readers.leave_as_peek() {
            self.free.push(Parcel::of_number(number));
        }
        item
    }
}
