//! The ways into the lock, from the cheapest to the most general.
//!
//! All of them ask the same of a thunk: no other lock changes the cells that it writes or the links
//! that it reads, it never returns a box to a slim link, it returns `Err` only when a load did, and its
//! result may come from another thread.
//!
//! A result that is copied rather than boxed should have no uninitialised bytes, such as padding
//! or the payload of a `None`. They are safe, but only words that change are delivered, so they
//! would decide how many steps a call takes, and a schedule would not replay.
//!
//! An object is either *plain*, and then all its calls use [`run_plain`], or it has a [`Scope`].

use std::panic::resume_unwind;
use std::ptr::NonNull;

use crate::lock::{Call, Effort, RawLock, RawTx, Stale, assert_not_nested};
use crate::reclamation::{Garbage, Pin};
use crate::storage::Erased;
use crate::threads::{Allocation, Lease, Visit};

/// A lock and the state that every call on it passes.
#[derive(Debug)]
pub struct Parts<'a, S> {
    /// The lock.
    pub lock: &'a RawLock,
    /// The state.
    pub state: &'a S,
}

/// Runs a thunk that carries plain data, owns no memory and runs no user code. This neither pins
/// nor allocates, so a signal handler may call it.
///
/// # Safety
///
/// See the module. Copies of `thunk` may run on other threads, even after this has returned.
#[cfg_attr(not(debug_assertions), inline(always))]
pub unsafe fn run_plain<S, R: Copy, F>(object: Parts<'_, S>, thunk: F) -> R
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    // SAFETY: passed on to the caller.
    unsafe { run_copied(object, None, thunk) }
}

/// # Safety
///
/// What `Call::new` asks about `garbage`, and what `Call::ticketed` asks of `thunk`.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn run_copied<S, R: Copy, F>(object: Parts<'_, S>, garbage: Option<&Garbage>, thunk: F) -> R
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    let Parts { lock, state } = object;
    let tried = match Lease::try_new(lock.home().domain()) {
        Some(lease) => {
            // SAFETY: the lease holds the record; the rest is passed on to the caller.
            let call = unsafe { Call::new(lock, state, &lease, garbage) };
            call.try_once(Effort::Brief, &mut { thunk })
        }
        None => Err(0),
    };
    match tried {
        Ok(result) => result,
        // SAFETY: passed on to the caller. The pair keeps the thunk out of memory until here.
        Err(failed) => unsafe { run_copied_slowly(lock, state, garbage, (failed, thunk)) },
    }
}

/// # Safety
///
/// As for `run_copied`.
#[cold]
#[inline(never)]
unsafe fn run_copied_slowly<S, R: Copy, F>(
    lock: &RawLock,
    state: &S,
    garbage: Option<&Garbage>,
    (failed, thunk): (usize, F),
) -> R
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    let allocation = garbage.map_or(Allocation::Forbidden, |_| Allocation::Allowed);
    Lease::with(&Visit::new(lock.home().domain(), allocation), |lease| {
        // SAFETY: the lease holds the record; the rest is passed on to the caller.
        let call = unsafe { Call::new(lock, state, lease, garbage) };
        call.tries(failed, thunk).unwrap_or_else(|| {
            // SAFETY: passed on to the caller.
            unsafe { call.ticketed(thunk) }.unwrap_or_else(|panic| resume_unwind(panic))
        })
    })
}

/// A pinned thread about to call an object that owns memory or runs user code.
///
/// Whatever a thunk finds in such an object stays alive as long as the pin. So does whatever the
/// caller found or retires under the pin and then publishes, for every helper that sees it.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    garbage: &'a Garbage,
    _pin: &'a Pin,
}

impl<'a> Scope<'a> {
    /// All calls on one lock must bring the same `garbage`.
    ///
    /// # Panics
    ///
    /// If this thread is running a thunk of the object that has that garbage.
    #[inline]
    pub fn new(garbage: &'a Garbage, pin: &'a Pin) -> Self {
        assert_not_nested(garbage);
        Self { garbage, _pin: pin }
    }

    /// Runs a thunk that carries plain data and addresses that the pin protects.
    ///
    /// # Safety
    ///
    /// As for [`run_plain`].
    #[inline]
    pub unsafe fn run<S, R: Copy, F>(self, object: Parts<'_, S>, thunk: F) -> R
    where
        F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        // SAFETY: the scope is pinned; the rest is passed on to the caller.
        unsafe { run_copied(object, Some(self.garbage), thunk) }
    }

    /// Tries `thunk` without a ticket, as often as patience allows. No other thread sees it, and
    /// `None` means that it had no effect.
    ///
    /// # Safety
    ///
    /// See the module.
    #[inline]
    pub unsafe fn try_privately<S, R>(
        self,
        object: &Parts<'_, S>,
        thunk: impl for<'s> FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Option<R> {
        // SAFETY: the lease holds the record; the rest is passed on to the caller.
        Lease::with(&Visit::new(object.lock.home().domain(), Allocation::Allowed), |lease| {
            unsafe { self.call(object, lease) }.tries(0, thunk)
        })
    }

    /// Boxes `thunk` for helpers, and runs it with a ticket. It is dropped as garbage is.
    ///
    /// # Safety
    ///
    /// See the module. `thunk` may be shared between threads and dropped on any of them, at any
    /// time before the garbage is.
    #[cold]
    pub unsafe fn publish<S, R, F>(self, object: &Parts<'_, S>, thunk: F) -> R
    where
        F: for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        let boxed = NonNull::from(Box::leak(Box::new(thunk)));
        let outcome =
            Lease::with(&Visit::new(object.lock.home().domain(), Allocation::Allowed), |lease| {
                // SAFETY: the lease holds the record. The box is retired under the pin after the call
                // is done, so it outlives every helper that found the call pending.
                unsafe {
                    let outcome = self.call(object, lease).ticketed(move |state: &S, tx| {
                        let result = boxed.as_ref()(state, tx)?;
                        Ok(tx.allocate(result))
                    });
                    self.garbage.collect(lease.record, [Erased::new(boxed)].into_iter(), 1);
                    outcome
                }
            });
        let result = outcome.unwrap_or_else(|panic| resume_unwind(panic));
        // SAFETY: the winning run boxed it and left it to the caller.
        *unsafe { Box::from_raw(result.as_ptr()) }
    }

    /// Runs any closure, and boxes it only if it needs a ticket.
    ///
    /// # Safety
    ///
    /// As for [`Scope::publish`].
    #[inline]
    pub unsafe fn run_closure<S, R, F>(self, object: Parts<'_, S>, thunk: F) -> R
    where
        F: for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        // SAFETY: passed on to the caller.
        unsafe {
            self.try_privately(&object, &thunk).unwrap_or_else(|| self.publish(&object, thunk))
        }
    }

    /// # Safety
    ///
    /// The caller holds `record`, and meets the module's contract.
    #[inline]
    unsafe fn call<S>(self, object: &Parts<'a, S>, lease: &Lease) -> Call<'a, S> {
        // SAFETY: the scope is pinned; the rest is passed on to the caller.
        unsafe { Call::new(object.lock, object.state, lease, Some(self.garbage)) }
    }

    /// Boxes `value` once, for every run of a thunk to adopt.
    #[inline]
    pub fn offer<T: Send + Sync + 'static>(self, value: T) -> Offer<'a, T> {
        self.offer_with(|| value)
    }

    /// As [`Scope::offer`], but builds the value in its box.
    #[inline]
    pub fn offer_with<T: Send + Sync + 'static>(self, make: impl FnOnce() -> T) -> Offer<'a, T> {
        Offer { boxed: Box::leak(Box::write(self.garbage.allocate(), make())).into(), scope: self }
    }
}

/// A box that a call offers to its object. If it is dropped, the box becomes garbage, since late
/// helpers may still read it.
pub struct Offer<'a, T: Send + Sync + 'static> {
    boxed: NonNull<T>,
    scope: Scope<'a>,
}

impl<T: Send + Sync + 'static> Offer<'_, T> {
    /// The address for the thunk to adopt.
    #[inline]
    pub fn address(&self) -> NonNull<T> {
        self.boxed
    }

    /// Gives up the box, which the object or the caller now owns.
    #[inline]
    pub fn release(self) {
        std::mem::forget(self);
    }
}

impl<T: Send + Sync + 'static> Drop for Offer<'_, T> {
    fn drop(&mut self) {
        // SAFETY: it was not released, so only helpers of this pinned thread can reach it.
        unsafe { self.scope.garbage.retire(self.boxed) };
    }
}
