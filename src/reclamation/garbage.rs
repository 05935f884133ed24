//! What an object has retired and not yet freed.
//!
//! Each record fills a private bin, so retiring costs no atomic update. A full bin is dated and
//! joins the object's queue, from which any writer takes expired bags and frees them a little at
//! a time. Nobody waits: a writer that finds the queue in use moves on.

use std::cell::UnsafeCell;
use std::mem::{self, MaybeUninit};
use std::ptr::{self, NonNull};

use super::epoch::{Epoch, clock, visit};
use crate::atomics::{AcqRel, Acquire, AtomicPtr, AtomicU64, Relaxed, Release, const_fn};
use crate::records::Record;
use crate::storage::{Erased, Lazy, Segments};
use crate::threads::{Home, Lease};

/// How many retired items make a bag. Runners use tiny bags so that short runs free memory.
const BAG: usize = if cfg!(any(feature = "schedule", seniorobj_loom)) { 1 } else { 64 };

/// A record looks at the queue after this many writes, even if it has retired nothing.
const WRITES_PER_VISIT: usize = 2 * BAG;

/// One object's retired memory. Dropping this frees all of it.
#[derive(Default)]
pub struct Garbage(Lazy<Yard>);

#[derive(Default)]
struct Yard {
    /// By slot. Only the holder of a record touches its bin.
    bins: Segments<Lazy<SlotBin>>,
    queue: Queue,
}

#[derive(Default)]
#[repr(align(128))]
struct SlotBin(UnsafeCell<Bin>);

// SAFETY: a record has one holder at a time, and a seat's release and acquisition order them.
unsafe impl Sync for SlotBin {}

#[derive(Default)]
struct Bin {
    fresh: Vec<Erased>,
    expired: Vec<Erased>,
    writes: usize,
}

impl Garbage {
    const_fn! {
        /// Nothing retired and nothing allocated.
        pub fn new() -> Self {
            Self(Lazy::new())
        }
    }

    /// Accounts for one write: takes over what it retired, and frees an old item for each that it
    /// allocated. Allocators serve that pattern from their thread caches.
    ///
    /// # Safety
    ///
    /// The caller holds `record`. Each item can be reached only by threads that are pinned now,
    /// and their helpers, and may be dropped on any thread before this `Garbage` is.
    #[inline]
    pub(crate) unsafe fn collect(
        &self,
        record: &Record,
        retired: impl ExactSizeIterator<Item = Erased>,
        allocated: usize,
    ) {
        let yard = match self.0.get() {
            Some(yard) => yard,
            None if retired.len() == 0 => return,
            None => self.0.get_or_make(Yard::default),
        };
        let bin = yard.bins.at(record.slot.get().index()).get_or_make(SlotBin::default);
        // SAFETY: the caller holds the record. A destructor that calls back uses another one.
        let bin = unsafe { &mut *bin.0.get() };
        retired.for_each(|item| bin.fresh.push(item));
        bin.writes += 1;
        if bin.fresh.len() >= BAG || bin.writes >= WRITES_PER_VISIT {
            yard.visit(bin);
        }
        if allocated != 0 {
            bin.free_expired(allocated);
        }
    }

    /// An empty box, if possible the one of an item whose grace period is over.
    #[inline]
    pub(crate) fn allocate<T>(&self) -> Box<MaybeUninit<T>> {
        // SAFETY: it is the unused allocation of a box with the layout of `T`.
        self.room().map_or_else(Box::new_uninit, |room| unsafe { Box::from_raw(room.as_ptr()) })
    }

    #[inline]
    fn room<T>(&self) -> Option<NonNull<T>> {
        let lease = Lease::try_new(Home::here().domain())?;
        let bin = self.0.get()?.bin_of(lease.record)?;
        // SAFETY: the lease holds the record, and the item's grace period is over.
        unsafe { (*bin.get()).pop_expired()?.reuse() }
    }

    /// Retires one box outside any thunk.
    ///
    /// # Safety
    ///
    /// `boxed` came from a `Box`, and meets what `collect` asks of an item.
    pub unsafe fn retire<T>(&self, boxed: NonNull<T>) {
        // SAFETY: the lease holds the record; the rest is passed on to the caller.
        Lease::with(&visit(), |lease| unsafe {
            self.collect(lease.record, [Erased::new(boxed)].into_iter(), 1)
        });
    }

    /// Frees all that no pin protects, except what sits in the bins of other live threads.
    pub fn reclaim(&self) {
        let Some(yard) = self.0.get() else { return };
        let empty_bin = |record: &Record| {
            if let Some(bin) = yard.bin_of(record) {
                // SAFETY: both callers below hold the record.
                let bin = unsafe { &mut *bin.get() };
                bin.fresh.append(&mut bin.expired);
                yard.seal(bin);
            }
        };
        // The lease lasts while destructors run, so that those which reclaim count as nested.
        Lease::with(&visit(), |lease| {
            lease.seat.free_records().chain([lease.record]).for_each(empty_bin);
            if visit().seat.is_deeply_nested() {
                return;
            }
            Home::here().domain().for_each_vacant_record(empty_bin);
            clock().hurry();
            let now = clock().now();
            while let Some(bag) = yard.queue.pop_expired(now) {
                // SAFETY: their grace period is over.
                bag.into_iter().for_each(|item| unsafe { item.free() });
            }
        });
    }
}

impl Yard {
    #[inline]
    fn bin_of(&self, record: &Record) -> Option<&UnsafeCell<Bin>> {
        Some(&self.bins.get(record.slot.get().index())?.get()?.0)
    }

    #[cold]
    fn seal(&self, bin: &mut Bin) {
        if !bin.fresh.is_empty() {
            let items = mem::replace(&mut bin.fresh, Vec::with_capacity(BAG));
            self.queue.push(items, clock().now());
        }
    }

    /// Brings one bag and takes up to two. What the writes since the last visit did not get round
    /// to is freed now, so a backlog shrinks by a bag per visit.
    #[cold]
    fn visit(&self, bin: &mut Bin) {
        bin.writes = 0;
        self.seal(bin);
        bin.free_expired(usize::MAX);
        if visit().seat.is_deeply_nested() {
            return;
        }
        clock().tick();
        let now = clock().now();
        for mut bag in std::iter::from_fn(|| self.queue.pop_expired(now)).take(2) {
            bin.expired.append(&mut bag);
        }
    }
}

impl Bin {
    #[inline]
    fn pop_expired(&mut self) -> Option<Erased> {
        // Destructors that write would otherwise recurse through a whole backlog.
        if visit().seat.is_deeply_nested() { None } else { self.expired.pop() }
    }

    fn free_expired(&mut self, at_most: usize) {
        for item in std::iter::from_fn(|| self.pop_expired()).take(at_most) {
            // SAFETY: its grace period is over, and it was retired under the contract of `collect`.
            unsafe { item.free() };
        }
    }
}

impl Drop for Bin {
    fn drop(&mut self) {
        for item in self.fresh.drain(..).chain(self.expired.drain(..)) {
            // SAFETY: the object is being dropped, so no call or reference is left.
            unsafe { item.free() };
        }
    }
}

struct Bag {
    items: UnsafeCell<Vec<Erased>>,
    retired: Epoch,
    /// The store in `push` pairs with the load in `pop_expired`, and publishes the next bag.
    next: AtomicPtr<Bag>,
}

/// Bags, oldest first, behind one that has been emptied. Pushing is a swap and a store.
struct Queue {
    /// Swaps pair with each other: a pusher writes to the bag that the last one made.
    newest: AtomicPtr<Bag>,
    /// Guarded by `popping`.
    emptied: AtomicPtr<Bag>,
    /// Tried once, never waited for. Its release pairs with the next popper's swap.
    popping: AtomicU64,
}

impl Bag {
    fn boxed(items: Vec<Erased>, retired: Epoch) -> *mut Bag {
        let next = AtomicPtr::new(ptr::null_mut());
        Box::into_raw(Box::new(Bag { items: UnsafeCell::new(items), retired, next }))
    }
}

impl Default for Queue {
    fn default() -> Self {
        let first = Bag::boxed(Vec::new(), clock().now());
        Self {
            newest: AtomicPtr::new(first),
            emptied: AtomicPtr::new(first),
            popping: AtomicU64::new(0),
        }
    }
}

impl Queue {
    fn push(&self, items: Vec<Erased>, retired: Epoch) {
        let bag = Bag::boxed(items, retired);
        let previous = self.newest.swap(bag, AcqRel);
        // SAFETY: a bag is freed only after its `next` has been set, which happens here.
        unsafe { (*previous).next.store(bag, Release) };
    }

    fn pop_expired(&self, now: Epoch) -> Option<Vec<Erased>> {
        if self.popping.swap(1, Acquire) != 0 {
            return None;
        }
        let emptied = self.emptied.load(Relaxed);
        // SAFETY: only the holder of `popping` frees bags or touches their items.
        let popped = unsafe {
            let oldest = (*emptied).next.load(Acquire);
            (!oldest.is_null() && (*oldest).retired.has_expired(now)).then(|| {
                self.emptied.store(oldest, Relaxed);
                (Box::from_raw(emptied), mem::take(&mut *(*oldest).items.get()))
            })
        };
        self.popping.store(0, Release);
        popped.map(|(_emptied, items)| items)
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        let mut next = self.emptied.load(Relaxed);
        while !next.is_null() {
            // SAFETY: every push has finished, so the links reach each bag once.
            let bag = unsafe { Box::from_raw(next) };
            next = bag.next.load(Relaxed);
            // SAFETY: the object is being dropped, so no call or reference is left.
            bag.items.into_inner().into_iter().for_each(|item| unsafe { item.free() });
        }
    }
}
