//! A record's log of stores: private while it is planned, public from its commit to its closing.
//!
//! The log is reused as soon as it is closed, so a helper checks after reading each entry that it
//! is still open. All stores here release and all of a helper's loads acquire: whoever sees part
//! of the next log also sees that this one was closed, and whoever sees it closed sees its effects.

use std::cell::UnsafeCell;
use std::collections::BTreeMap;

use super::MAX_WORDS;
use super::store::Store;
use crate::atomics::{Acquire, AtomicBits, AtomicPtr, AtomicU64, Relaxed, Release};
use crate::stamp::Stamp;
use crate::storage::Segments;

/// Entries that need no allocation: the largest arguments or result, and the bookkeeping.
const PREALLOCATED: usize = MAX_WORDS + if cfg!(seniorobj_loom) { 2 } else { 16 };

#[derive(Default)]
struct Entry {
    cell: AtomicPtr<()>,
    version: AtomicU64,
    value: AtomicBits,
}

impl Entry {
    #[inline]
    fn read(&self) -> Store {
        Store {
            cell: self.cell.load(Acquire),
            version: self.version.load(Acquire),
            value: self.value.load(Acquire),
        }
    }

    #[inline]
    fn write(&self, store: Store) {
        self.cell.store(store.cell, Release);
        self.version.store(store.version, Release);
        self.value.store(store.value, Release);
    }
}

#[repr(C)]
pub(crate) struct Log {
    /// The stamp of the log while it is open.
    open: AtomicU64,
    len: AtomicU64,
    entries: [Entry; PREALLOCATED],
    spill: Segments<Entry>,
    /// Spilled entries by address, so that a long thunk is not quadratic. Only the holder's.
    #[expect(clippy::box_collection, reason = "a blank record is all zeros")]
    spilled: UnsafeCell<Option<Box<BTreeMap<usize, usize>>>>,
}

impl Default for Log {
    fn default() -> Self {
        Self {
            open: AtomicU64::new(Stamp::NONE.bits()),
            len: AtomicU64::new(0),
            entries: std::array::from_fn(|_| Entry::default()),
            spill: Segments::new(),
            spilled: UnsafeCell::default(),
        }
    }
}

impl Log {
    fn with_index<R>(&self, access: impl FnOnce(&mut BTreeMap<usize, usize>) -> R) -> R {
        // SAFETY: only the holder plans, and a call that interrupts it leases another record.
        access(unsafe { &mut *self.spilled.get() }.get_or_insert_default())
    }

    #[inline]
    fn entry(&self, index: usize) -> &Entry {
        self.entries.get(index).unwrap_or_else(|| self.spilled_entry(index))
    }

    #[cold]
    fn spilled_entry(&self, index: usize) -> &Entry {
        self.spill.at(index - PREALLOCATED)
    }

    /// Plans a store to a cell that no other entry mentions.
    #[inline]
    pub(crate) fn put(&self, index: usize, store: Store) {
        match self.entries.get(index) {
            Some(entry) => entry.write(store),
            None => self.put_spilled(index, store),
        }
    }

    #[cold]
    fn put_spilled(&self, index: usize, store: Store) {
        self.with_index(|spilled| {
            if index == PREALLOCATED {
                spilled.clear();
            }
            spilled.insert(store.cell.addr(), index);
        });
        self.spilled_entry(index).write(store);
    }

    /// Where the first `len` entries keep the value planned for `cell`.
    pub(crate) fn planned(&self, len: usize, cell: *mut ()) -> Option<&AtomicBits> {
        if len > PREALLOCATED
            && let Some(index) = self.with_index(|spilled| spilled.get(&cell.addr()).copied())
        {
            return Some(&self.spilled_entry(index).value);
        }
        let mut entries = self.entries.iter().take(len).rev();
        entries.find(|entry| entry.cell.load(Relaxed) == cell).map(|entry| &entry.value)
    }

    pub(crate) fn reverse(&self, len: usize) {
        for index in 0..len / 2 {
            let (first, last) = (self.entry(index), self.entry(len - 1 - index));
            let (early, late) = (first.read(), last.read());
            first.write(late);
            last.write(early);
        }
        for index in PREALLOCATED..len {
            self.put_spilled(index, self.entry(index).read());
        }
    }

    /// Readies the planned entries for helpers, who learn `stamp` only if the commit succeeds.
    #[inline]
    pub(crate) fn open(&self, stamp: Stamp, len: usize) {
        self.len.store(len as u64, Release);
        self.open.store(stamp.bits(), Release);
    }

    #[inline]
    pub(crate) fn is_open(&self, stamp: Stamp) -> bool {
        self.open.load(Acquire) == stamp.bits()
    }

    /// Applies and closes the holder's own log. `last` is its last entry, if that is dated.
    ///
    /// # Safety
    ///
    /// The caller committed these `len` entries as `stamp`, and still borrows their cells. If the
    /// object retires memory, the run's reservation still stands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) unsafe fn apply(&self, stamp: Stamp, len: usize, last: Option<Store>) {
        for index in 0..len - usize::from(last.is_some()) {
            // SAFETY: passed on to the caller.
            unsafe { self.entry(index).read().apply(stamp) };
        }
        if let Some(last) = last {
            // SAFETY: passed on to the caller.
            unsafe { last.apply_dated() };
        }
        self.open.store(Stamp::NONE.bits(), Release);
    }

    /// Applies and closes another thread's log, unless someone has.
    ///
    /// # Safety
    ///
    /// The caller saw `stamp` in the owner word of an object that it borrows. If that object retires
    /// memory, the caller has since made a reservation and passed a fence.
    pub(crate) unsafe fn help(&self, stamp: Stamp) {
        for index in 0..self.len.load(Acquire) as usize {
            let store = self.entry(index).read();
            if !self.is_open(stamp) {
                return;
            }
            // SAFETY: the entry is validated. Its cell is in a record, in the borrowed object, or
            // in a box that is retired only after the log is closed, which the reservation keeps.
            unsafe { store.apply(stamp) };
        }
        self.close(stamp);
    }

    /// Closes a log whose stores have all been applied, unless someone has.
    pub(crate) fn close(&self, stamp: Stamp) {
        let _ = self.open.compare_exchange(stamp.bits(), Stamp::NONE.bits(), Release, Acquire);
    }
}
