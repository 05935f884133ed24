//! Moves items of any size through thunks, with no allocator once room has been made.
//!
//! [`Parcels::pack`] turns an item into a [`Parcel`]: plain words, which runs may copy, store and
//! forget freely. A small item is its parcel. A larger one waits in a buffer, and the parcel's one
//! word is that buffer's number. Its user keeps to three rules:
//!
//! - A parcel stands for its item, so exactly one copy is unpacked, by the `Parcels` that packed it.
//! - That happens outside any thunk, after the call that took it out of the collection has returned.
//! - An item is copied only between [`OnPeek::found`] and [`Parcels::copy`].
//!
//! Packing and unpacking are wait-free, and safe in a signal handler. A frozen caller keeps the
//! buffers that it has in hand, and no others.

mod buffer;
mod depot;

use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};

use depot::Depot;
use seniorobj::Stale;
use seniorobj::internal::{Home, Lazy, Parcel, RawTx};

use crate::arena::Overflow;
use crate::carriers::OnPeek;

/// Packs and unpacks the items of one collection. It begins with its home, so that the collection
/// can begin with it.
#[repr(C)]
pub(crate) struct Parcels<T> {
    home: Home,
    depot: Lazy<Depot<T>>,
    invariant: PhantomData<fn(T) -> T>,
}

// SAFETY: it owns no items. Whoever holds a parcel does, and answers for where that goes.
unsafe impl<T> Send for Parcels<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Parcels<T> {}

impl<T> UnwindSafe for Parcels<T> {}
impl<T> RefUnwindSafe for Parcels<T> {}

impl<T> Parcels<T> {
    const IN_PLACE: bool = Parcel::fits::<T>();

    /// Buffers for the items that calls have in hand: 256 single ones, or eight whole batches.
    const SPARE: usize = 256;

    /// Allocates nothing until a large item is packed, and then a buffer whenever all are in use.
    pub(crate) const fn new(home: Home) -> Self {
        Self { home, depot: Lazy::new(), invariant: PhantomData }
    }

    /// With buffers for a collection of `capacity` items, or `None` if those cannot be had.
    pub(crate) fn with_capacity(home: Home, capacity: usize, overflow: Overflow) -> Option<Self> {
        let parcels = Self::new(home);
        if !Self::IN_PLACE && capacity > 0 {
            let depot = Depot::with_buffers(home, capacity.checked_add(Self::SPARE)?, overflow)?;
            parcels.depot.get_or_make(|| depot);
        }
        Some(parcels)
    }

    #[inline]
    pub(crate) fn home(&self) -> &Home {
        &self.home
    }

    /// The item leaks unless the parcel is unpacked.
    #[inline]
    pub(crate) fn pack(&self, item: T) -> Parcel {
        if Self::IN_PLACE {
            return Parcel::of(item);
        }
        Parcel::of_number(self.depot.get_or_make(|| Depot::new(self.home)).deposit(item))
    }

    /// Gives the item back.
    ///
    /// # Safety
    ///
    /// See the module's first two rules.
    #[inline]
    pub(crate) unsafe fn unpack(&self, parcel: Parcel) -> T {
        // SAFETY: passed on to the caller.
        unsafe {
            if Self::IN_PLACE { parcel.open() } else { self.depot().withdraw(parcel.number()) }
        }
    }

    /// Ends a peek, with a copy of its item.
    ///
    /// # Safety
    ///
    /// This is the one call for a thunk that passed `parcel` to [`OnPeek::found`] and took effect.
    #[inline]
    pub(crate) unsafe fn copy(&self, parcel: Parcel) -> T
    where
        T: Copy + Sync,
    {
        // SAFETY: passed on to the caller.
        unsafe { if Self::IN_PLACE { parcel.open() } else { self.depot().copy(parcel.number()) } }
    }

    #[inline]
    fn depot(&self) -> &Depot<T> {
        self.depot.get().expect("an item has been packed")
    }
}

/// Keeps the item's buffer from being used again. This is for the collection that has these parcels.
impl<T> OnPeek for &Parcels<T> {
    #[inline]
    unsafe fn found(self, tx: &mut RawTx<'_>, parcel: Parcel) -> Result<(), Stale> {
        if Parcels::<T>::IN_PLACE {
            return Ok(());
        }
        let buffer = std::ptr::from_ref(self.depot().buffer(parcel.number()));
        // SAFETY: the run borrows the collection, which keeps its buffers for as long as it lives.
        unsafe { &*buffer }.readers.enter(tx)
    }
}
