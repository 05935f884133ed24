//! The garbage of a collection whose values are all of one type, and are handed out in guards.
//!
//! A value with a destructor is examined as soon as it is taken out. Small values without one go
//! into a bin instead, which is examined when it is full, and whose boxes are then used again.

use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::mem::{MaybeUninit, needs_drop};
use std::ptr::NonNull;

use super::{Garbage, Offer, Scope};
use crate::atomics::{Acquire, AtomicU64, Release, const_fn};
use crate::protection::{Area, Boxed, Dispose, Guard, Reach, Retired, destructors, examine};
use crate::storage::Lazy;
use crate::threads::{Seat, Visit};

/// How many boxes fill a bin. Runners use tiny bins so that short runs free memory.
const BIN: usize = if cfg!(any(feature = "schedule", seniorobj_loom)) { 2 } else { 64 };

/// A bin fills once more before it is examined for each this many seats that must be looked at.
const SEATS_PER_FILL: usize = 64;

/// Seats share this many bins.
const BINS: usize = if cfg!(seniorobj_loom) { 2 } else { 64 };

/// A larger box is not kept in a bin.
const LARGEST_IN_BIN: usize = 128;

/// A collection's garbage, and its bins. Its values are `T`s, and the user's part of each is a `U`.
#[repr(C)]
pub struct Depot<T, U> {
    garbage: Garbage,
    bins: Lazy<[Lazy<SharedBin<T>>; BINS]>,
    users_part: PhantomData<fn(U) -> U>,
}

#[repr(align(128))]
struct SharedBin<T> {
    /// Tried once, never waited for. Its release pairs with the next holder's swap.
    is_held: AtomicU64,
    bin: UnsafeCell<Bin<T>>,
}

// SAFETY: it has empty boxes, and retired values that any thread of the collection may drop.
unsafe impl<T> Send for SharedBin<T> {}
// SAFETY: the same, and only the holder touches them.
unsafe impl<T> Sync for SharedBin<T> {}

struct Bin<T> {
    retired: Vec<Retired>,
    /// How many of them have been added since they were last examined.
    fresh: usize,
    spare: Vec<Box<MaybeUninit<Boxed<T>>>>,
}

impl<T, U> Depot<T, U> {
    const_fn! {
        /// `own_types` is the code that drops a `Boxed<T>`, and then each kind of structure.
        pub fn new(own_types: &'static [Dispose]) -> Self {
            Self { garbage: Garbage::new(own_types), bins: Lazy::new(), users_part: PhantomData }
        }
    }

    /// The garbage, for a [`Scope`] or a search.
    #[inline]
    pub fn garbage(&self) -> &Garbage {
        &self.garbage
    }

    /// The bins that have been made, beginning with that of `seat`.
    fn bins_from(&self, seat: &Seat) -> impl Iterator<Item = &SharedBin<T>> {
        let own = seat.index.get() as usize;
        (own..own + BINS).filter_map(|index| self.bins.get()?[index % BINS].get())
    }

    /// [`Garbage::reclaim`], after emptying every bin that is not in use.
    pub fn reclaim(&self, more: usize) {
        let visit = self.garbage.visit();
        for bin in self.bins_from(visit.seat) {
            let taken =
                bin.with(|bin| (std::mem::take(&mut bin.retired), std::mem::take(&mut bin.spare)));
            // SAFETY: they were retired from this collection.
            unsafe { self.garbage.keep(&taken.unwrap_or_default().0) };
        }
        self.garbage.reclaim(more);
    }

    /// Moves the value out, if it has left the collection and nobody else can read it.
    ///
    /// # Safety
    ///
    /// `guard` is of this collection.
    pub unsafe fn try_unwrap(&self, guard: Guard<T>) -> Result<T, Guard<T>> {
        let guard = match guard.into_sole() {
            Ok(value) => return Ok(value),
            Err(guard) => guard,
        };
        let (visit, boxed) = (self.garbage.visit(), guard.address());
        let take_back = |bin: &mut Bin<T>| {
            let at = bin.retired.iter().rposition(|item| item.address == boxed.cast())?;
            Some(bin.retired.swap_remove(at))
        };
        let in_bin = self.bins_from(visit.seat).find_map(|bin| bin.with(take_back).flatten());
        let Some(item) = in_bin.or_else(|| self.garbage.take_back(boxed.cast())) else {
            return Err(guard);
        };
        // SAFETY: it was in this collection's garbage, and goes back there if it is held.
        unsafe {
            guard
                .into_last(visit.domain, self.garbage.collection(), item)
                .inspect_err(|_| self.garbage.keep(&[item]))
        }
    }

    /// # Safety
    ///
    /// `item` has been retired from this collection.
    #[inline]
    unsafe fn is_held(&self, visit: &Visit, item: Retired) -> bool {
        let items = &mut [item];
        // SAFETY: passed on to the caller.
        unsafe { examine(visit.domain, self.garbage.collection(), items) };
        items[0].is_held
    }
}

impl<T, U> Depot<T, U> {
    const HAS_DESTRUCTOR: bool = needs_drop::<U>();
    const USES_BINS: bool = !Self::HAS_DESTRUCTOR && size_of::<Boxed<T>>() <= LARGEST_IN_BIN;

    /// Boxes the value of `make` once, for every run in `area` to read or adopt.
    ///
    /// # Safety
    ///
    /// `scope` is of this collection, and any thread that calls it may share and drop the value.
    #[inline]
    pub unsafe fn offer<'a>(
        &self,
        scope: &'a Scope<'_>,
        area: Area,
        make: impl FnOnce() -> T,
    ) -> Offer<'a, T> {
        let spare = || {
            let bin = self.bins.get().filter(|_| Self::USES_BINS)?
                [scope.visit.seat.index.get() as usize % BINS]
                .get()?;
            bin.with(|bin| bin.spare.pop())?
        };
        scope.offer_in(spare().unwrap_or_else(Box::new_uninit), area, make)
    }

    /// Retires a value that the call has taken out, and gives the caller its guard.
    ///
    /// # Safety
    ///
    /// `scope` is of this collection, and its thunk handed it `boxed`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn retire(&self, scope: &Scope<'_>, boxed: NonNull<Boxed<T>>) -> Guard<T> {
        let Scope { visit, ledger, .. } = scope;
        // SAFETY: passed on to the caller. Each guard is made before anyone else can free the box.
        unsafe {
            let mut item = Retired::new(boxed, Reach::Guards);
            (item.runs_user_code, item.is_urgent) = (Self::HAS_DESTRUCTOR, !Self::USES_BINS);
            if Self::USES_BINS {
                let guard = Guard::sharing(visit.seat_for_slots(), boxed);
                if self.own_bin(visit.seat).with(|bin| self.add_to(bin, visit, item)).is_none() {
                    ledger.give_up(item);
                }
                return guard;
            }
            if (!Self::HAS_DESTRUCTOR || destructors::may_drop_own(visit.seat))
                && !self.is_held(visit, item)
            {
                return Guard::sole(visit.domain, boxed);
            }
            ledger.give_up(item);
            Guard::remover(visit.domain, self.garbage.collection(), boxed)
        }
    }

    #[inline]
    fn own_bin(&self, seat: &Seat) -> &SharedBin<T> {
        let bins = self.bins.get_or_make(|| std::array::from_fn(|_| Lazy::new()));
        bins[seat.index.get() as usize % BINS].get_or_make(|| SharedBin {
            is_held: AtomicU64::new(0),
            bin: UnsafeCell::new(Bin { retired: Vec::new(), fresh: 0, spare: Vec::new() }),
        })
    }

    /// # Safety
    ///
    /// The caller owns `item`, a value that it has retired from this collection.
    #[inline]
    unsafe fn add_to(&self, bin: &mut Bin<T>, visit: &Visit, item: Retired) {
        if bin.fresh != 0 && bin.fresh.is_multiple_of(BIN) {
            // SAFETY: passed on to the callers that filled it.
            unsafe { self.turn_over(bin, visit) };
        }
        bin.fresh += 1;
        bin.retired.push(item);
    }

    /// Makes spares of the boxes that nobody holds, once there are enough to pay for the scan.
    ///
    /// # Safety
    ///
    /// As for `add_to`.
    #[cold]
    unsafe fn turn_over(&self, Bin { retired, fresh, spare }: &mut Bin<T>, visit: &Visit) {
        if *fresh / BIN < visit.domain.enrolled() / SEATS_PER_FILL {
            return;
        }
        let filled = std::mem::take(fresh);
        // SAFETY: passed on to the caller. Dropping such a value runs no user code.
        unsafe {
            examine(visit.domain, self.garbage.collection(), retired);
            retired.retain(|item| {
                if !item.is_held {
                    let room = Boxed::<T>::recycle(item.address.cast());
                    if spare.len() < filled {
                        spare.push(room);
                    }
                }
                item.is_held
            });
            // A run that is merely under way may hold all the fresh ones, but not the next time too.
            if retired.len() > filled + filled / 2 {
                self.garbage.keep(retired);
                retired.clear();
            }
        }
    }
}

impl<T> SharedBin<T> {
    /// `None` if another call has it. `access` runs no user code.
    #[inline]
    fn with<R>(&self, access: impl FnOnce(&mut Bin<T>) -> R) -> Option<R> {
        (self.is_held.swap(1, Acquire) == 0).then(|| {
            // SAFETY: this call is the holder.
            let result = access(unsafe { &mut *self.bin.get() });
            self.is_held.store(0, Release);
            result
        })
    }
}

impl<T> Drop for Bin<T> {
    fn drop(&mut self) {
        // SAFETY: the collection is being dropped, so no call is under way and nobody can read.
        self.retired.iter().for_each(|item| unsafe { Boxed::<T>::dispose(item.address.cast()) });
    }
}
