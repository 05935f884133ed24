//! The log that all runs of one thunk share, with one commit per access.
//!
//! Every run makes the same accesses in the same order, so the n-th access of each meets in the
//! n-th entry. The first to get there commits what it saw, and the others go on with that.

use std::ptr::{self, NonNull};
use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::AtomicU64;

/// No address, and so nothing that a run commits.
const UNCOMMITTED: u64 = u64::MAX;

/// The most accesses that a thunk of the queue makes.
const ENTRIES: usize = 4;

/// A cell that holds an address. It must never hold the same one twice while a run can see it.
pub(super) struct Pointer(AtomicU64);

impl Pointer {
    pub(super) fn new(address: u64) -> Self {
        Self(AtomicU64::new(address))
    }

    /// Reads it outside any run.
    pub(super) fn peek(&self) -> u64 {
        self.0.load(SeqCst)
    }
}

pub(super) fn boxed_address<T>(value: T) -> u64 {
    Box::into_raw(Box::new(value)).expose_provenance() as u64
}

pub(super) fn pointee<T>(address: u64) -> Option<NonNull<T>> {
    NonNull::new(ptr::with_exposed_provenance_mut(address as usize))
}

/// One call's log.
pub(super) struct Log {
    entries: [AtomicU64; ENTRIES],
}

impl Log {
    pub(super) fn new() -> Self {
        let entries = std::array::from_fn(|_| AtomicU64::new(UNCOMMITTED));
        Self { entries }
    }
}

/// One thread's way through a log.
pub(super) struct Run<'a> {
    entries: std::slice::Iter<'a, AtomicU64>,
}

impl<'a> Run<'a> {
    pub(super) fn new(log: &'a Log) -> Self {
        Self { entries: log.entries.iter() }
    }

    /// Offers `value` for the next entry. `Err` has what another run committed first.
    fn commit(&mut self, value: u64) -> Result<(), u64> {
        let entry = self.entries.next().expect("the log has an entry for every access");
        // Looking first spares a late run the locked instruction.
        match entry.load(SeqCst) {
            UNCOMMITTED => entry.compare_exchange(UNCOMMITTED, value, SeqCst, SeqCst).map(drop),
            committed => Err(committed),
        }
    }

    pub(super) fn load(&mut self, cell: &Pointer) -> u64 {
        let seen = cell.peek();
        self.commit(seen).err().unwrap_or(seen)
    }

    /// All runs agree on the old value, which never returns, so only the first CAS succeeds.
    pub(super) fn store(&mut self, cell: &Pointer, new: u64) {
        let old = self.load(cell);
        if cell.peek() == old {
            let _ = cell.0.compare_exchange(old, new, SeqCst, SeqCst);
        }
    }

    /// Boxes `value`, and gives the address of the one box that all runs use.
    pub(super) fn allocate<T>(&mut self, value: T) -> u64 {
        let mine = boxed_address(value);
        let Err(winner) = self.commit(mine) else { return mine };
        // SAFETY: it was boxed just now, and no other thread has learnt its address.
        drop(unsafe { Box::from_raw(ptr::with_exposed_provenance_mut::<T>(mine as usize)) });
        winner
    }

    /// The original log commits a retirement as one more access. Here the caller does the rest.
    pub(super) fn retire(&mut self) {
        let _ = self.commit(0);
    }
}
