use std::mem::needs_drop;
use std::ptr::NonNull;
use std::sync::Arc;

use super::{Area, Boxed, Era, Header};
use crate::storage::contain;

/// Drops and frees one type of box. It never unwinds: its caller may have another copy of `std`,
/// which could not catch the panic.
pub type Dispose = unsafe fn(NonNull<()>);

/// The [`Dispose`] of a `Boxed<T>`.
///
/// # Safety
///
/// As for [`Boxed::dispose`].
pub unsafe fn dispose<T>(boxed: NonNull<()>) {
    // SAFETY: passed on to the caller.
    contain(|| unsafe { Boxed::<T>::dispose(boxed.cast()) });
}

/// Something that searches pass through on their way to values. Dropping one that has been
/// retired runs no user code.
pub trait Structure {
    /// Its number among its collection's types of structure, from one.
    const KIND: u8;
    /// Whether it is worth the next write's while to free one.
    const IS_LARGE: bool;
}

/// Who could reach a box while it was in use.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// Only the thread that made it, for a run that lost.
    Nobody,
    /// Runs.
    Runs,
    /// Runs, probes and guards.
    Guards,
    /// Runs and searches. It is a structure of this kind.
    Searches(u8),
}

/// A box of any type that is waiting to be freed. Dropping this frees nothing.
#[derive(Clone, Copy)]
pub(crate) struct Retired {
    pub(crate) address: NonNull<()>,
    pub(crate) dispose: Dispose,
    pub(crate) birth: Era,
    /// [`Era::NEVER`] until it has been found without a guard.
    pub(super) end: Era,
    pub(crate) area: Area,
    pub(crate) reach: Reach,
    pub(crate) runs_user_code: bool,
    /// Whether every later write should look at it again.
    pub(crate) is_urgent: bool,
    /// What the latest examination found.
    pub(crate) is_held: bool,
    /// It found a run in the way, and not for the first time.
    pub(crate) is_stalled: bool,
}

// SAFETY: the contract of `free` covers the thread.
unsafe impl Send for Retired {}

impl Retired {
    /// # Safety
    ///
    /// `boxed` is alive.
    #[inline]
    pub(crate) unsafe fn new<T>(boxed: NonNull<Boxed<T>>, reach: Reach) -> Self {
        // SAFETY: passed on to the caller.
        let header = unsafe { Boxed::header(boxed) };
        Self {
            address: boxed.cast(),
            dispose: dispose::<T>,
            birth: header.birth(),
            end: Era::NEVER,
            area: header.area(),
            reach,
            runs_user_code: needs_drop::<T>(),
            is_urgent: true,
            is_held: false,
            is_stalled: false,
        }
    }

    /// # Safety
    ///
    /// `boxed` is alive.
    pub(crate) unsafe fn structure<T: Structure>(boxed: NonNull<Boxed<T>>, part: Area) -> Self {
        // SAFETY: passed on to the caller.
        let retired = unsafe { Self::new(boxed, Reach::Searches(T::KIND)) };
        Self { area: part.whole_part(), runs_user_code: false, is_urgent: T::IS_LARGE, ..retired }
    }

    /// A share in a state that runs from `birth` on may use.
    pub(crate) fn share<T>(state: Arc<T>, birth: Era) -> Self {
        unsafe fn dispose<T>(state: NonNull<()>) {
            // SAFETY: it came from `into_raw` below.
            contain(|| drop(unsafe { Arc::from_raw(state.cast::<T>().as_ptr()) }));
        }
        Self {
            address: NonNull::new(Arc::into_raw(state).cast_mut().cast()).expect("it is allocated"),
            dispose: dispose::<T>,
            birth,
            end: Era::NEVER,
            area: Area::WHOLE,
            reach: Reach::Runs,
            runs_user_code: needs_drop::<T>(),
            is_urgent: true,
            is_held: false,
            is_stalled: false,
        }
    }

    /// How many guards count on it.
    #[inline]
    pub(super) fn count(&self) -> u64 {
        assert!(self.reach == Reach::Guards);
        // SAFETY: what has guards is a `Boxed`, and it is alive until it is freed.
        unsafe { self.address.cast::<Header>().as_ref() }.count()
    }

    /// # Safety
    ///
    /// The caller owns it, nobody can read it any more, and it may be dropped now, on this thread.
    #[inline]
    pub(crate) unsafe fn free(self) {
        // SAFETY: passed on to the caller.
        unsafe { (self.dispose)(self.address) };
    }
}
