use std::mem::{ManuallyDrop, needs_drop};
use std::ptr::NonNull;

use super::scan::is_held_by_others;
use super::{Boxed, Collection, Reach, Retired, Search, destructors};
use crate::atomics::{Acquire, AtomicU64, Release};
use crate::threads::{Allocation, Domain, Home, Seat, Visit};

/// Keeps one value readable for as long as its collection is there, and holds up nothing else.
///
/// It may be dropped on any thread, even after the collection. Only the guard of the call that took
/// the value out ever runs its destructor.
pub struct Guard<T> {
    boxed: NonNull<Boxed<T>>,
    claim: Claim,
}

enum Claim {
    Slot(&'static AtomicU64),
    Count,
    /// Nobody else could reach the value when it was taken out, so the guard owns the box.
    Sole(&'static Domain),
    /// Somebody could. The garbage has the box, and the guard looks again when it goes.
    Remover(Box<(&'static Domain, Collection)>),
}

// SAFETY: it shares the value and may drop it, as an `Arc` does. Any thread may end its claim.
unsafe impl<T: Send + Sync> Send for Guard<T> {}
// SAFETY: the same.
unsafe impl<T: Send + Sync> Sync for Guard<T> {}

impl<T> Guard<T> {
    #[inline]
    fn new(boxed: NonNull<Boxed<T>>, claim: Claim) -> Self {
        Self { boxed, claim }
    }

    /// Takes over from the probe of `search`.
    ///
    /// # Safety
    ///
    /// `boxed` is what it probed last.
    #[inline]
    pub(crate) unsafe fn probed(search: &Search<'_>, boxed: NonNull<Boxed<T>>) -> Self {
        // SAFETY: passed on to the caller.
        unsafe { Self::sharing(search.seat_for_slots(), boxed) }
    }

    /// # Safety
    ///
    /// The caller holds `seat`, which is on the roll. `boxed` is in its probe, or is not retired yet.
    #[inline]
    pub(crate) unsafe fn sharing(seat: Option<&'static Seat>, boxed: NonNull<Boxed<T>>) -> Self {
        // The load pairs with the store that cleared the slot, and passes its reads on to the scan.
        let mut slots = seat.into_iter().flat_map(|seat| &seat.reader.slots);
        let Some(slot) = slots.find(|slot| slot.load(Acquire) == 0) else {
            // SAFETY: passed on to the caller.
            unsafe { Boxed::header(boxed) }.count_in();
            return Self::new(boxed, Claim::Count);
        };
        slot.store(boxed.addr().get() as u64, Release);
        Self::new(boxed, Claim::Slot(slot))
    }

    /// Takes over the count that a run has made.
    ///
    /// # Safety
    ///
    /// It is from the run that counted for this call, and is taken over once.
    #[inline]
    pub unsafe fn counted(boxed: NonNull<Boxed<T>>) -> Self {
        Self::new(boxed, Claim::Count)
    }

    /// # Safety
    ///
    /// The caller owns `boxed`, has found it not held, and lets it be dropped on any thread.
    #[inline]
    pub(crate) unsafe fn sole(domain: &'static Domain, boxed: NonNull<Boxed<T>>) -> Self {
        Self::new(boxed, Claim::Sole(domain))
    }

    /// # Safety
    ///
    /// The caller took `boxed` out of `collection`. It has had it examined, unless it may not drop
    /// what it takes out, and it retires it next.
    #[cold]
    pub(crate) unsafe fn remover(
        domain: &'static Domain,
        collection: Collection,
        boxed: NonNull<Boxed<T>>,
    ) -> Self {
        // SAFETY: passed on to the caller.
        unsafe { Boxed::header(boxed) }.count_in_remover();
        Self::new(boxed, Claim::Remover(Box::new((domain, collection))))
    }

    /// The box, for a thunk.
    #[inline]
    pub fn address(&self) -> NonNull<Boxed<T>> {
        self.boxed
    }

    /// The value.
    ///
    /// # Safety
    ///
    /// The collection is borrowed for as long as the result.
    #[inline]
    pub unsafe fn get(&self) -> &T {
        // SAFETY: the claim keeps it until the collection is dropped.
        unsafe { Boxed::value(self.boxed) }
    }

    /// The value, if this guard owns the box.
    pub(crate) fn into_sole(self) -> Result<T, Self> {
        if !matches!(self.claim, Claim::Sole(_)) {
            return Err(self);
        }
        // SAFETY: it does, and is forgotten.
        Ok(unsafe { Boxed::take(ManuallyDrop::new(self).boxed) })
    }

    /// The value, if nothing but this guard holds it. The guard is not let go before that is known,
    /// or the remover's could drop the value meanwhile.
    ///
    /// # Safety
    ///
    /// The caller has taken the box, as `item`, from the garbage of `collection`, which it borrows.
    pub(crate) unsafe fn into_last(
        mut self,
        domain: &'static Domain,
        collection: Collection,
        item: Retired,
    ) -> Result<T, Self> {
        // SAFETY: the claim keeps the box and its value, and the rest is passed on to the caller.
        unsafe {
            let (boxed, header) = (self.boxed, Boxed::header(self.boxed));
            if let Claim::Slot(_) = self.claim {
                header.count_in();
                self = Self::new(boxed, Claim::Count);
            }
            if is_held_by_others(domain, collection, item, true) {
                return Err(self);
            }
            if let Claim::Remover(_) = std::mem::replace(&mut self.claim, Claim::Count) {
                header.remover_passes();
            }
            drop(self);
            Ok(Boxed::take(boxed))
        }
    }

    #[inline(never)]
    fn drop_without_slot(boxed: NonNull<Boxed<T>>, claim: &Claim) {
        // SAFETY: each arm relies on the contract of its constructor, and ends its claim once.
        unsafe {
            match claim {
                Claim::Sole(_) if !needs_drop::<T>() => Boxed::dispose(boxed),
                Claim::Sole(domain) => {
                    let visit = Visit::new(&Home::of(domain), Allocation::Allowed);
                    destructors::run(visit.seat, || Boxed::dispose(boxed));
                }
                Claim::Remover(origin) => {
                    Self::drop_value_if_last(boxed, **origin);
                    Boxed::release(boxed);
                }
                Claim::Count | Claim::Slot(_) => Boxed::release(boxed),
            }
        }
    }

    /// # Safety
    ///
    /// The caller is the remover's guard of `boxed`, and is being dropped.
    #[cold]
    unsafe fn drop_value_if_last(
        boxed: NonNull<Boxed<T>>,
        (domain, collection): (&'static Domain, Collection),
    ) {
        let visit = Visit::new(&Home::of(domain), Allocation::Allowed);
        // SAFETY: the count keeps the shell. Nobody else drops the value while it has a remover, and
        // nobody reads it if it is not held or its collection is gone. It has been examined before.
        unsafe {
            let (header, item) = (Boxed::header(boxed), Retired::new(boxed, Reach::Guards));
            let empty = || destructors::run(visit.seat, || Boxed::place(boxed).drop_in_place());
            if destructors::may_drop_own(visit.seat)
                && !is_held_by_others(domain, collection, item, false)
            {
                empty();
                header.remover_has_emptied();
            } else if header.remover_passes() {
                empty();
            }
        }
    }
}

impl<T> Drop for Guard<T> {
    #[inline]
    fn drop(&mut self) {
        match self.claim {
            // Pairs with the scan.
            Claim::Slot(slot) => slot.store(0, Release),
            _ => Self::drop_without_slot(
                self.boxed,
                &std::mem::replace(&mut self.claim, Claim::Count),
            ),
        }
    }
}
