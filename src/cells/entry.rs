//! The way into a lock for a *plain* object, whose thunks own no boxes and run no user code. One
//! that runs user code is [watched](super::watched), and one with boxes uses a `Scope`.
//!
//! All ask the same of a thunk: no other lock changes the cells that it writes or the links that
//! it reads, it never returns a box to a slim link, it returns `Err` only when a load did, and its
//! result may come from another thread.
//!
//! A result that is copied rather than boxed should have no uninitialised bytes, such as padding
//! or the payload of a `None`. They are safe, but only words that change are delivered, so they
//! would decide how many steps a call takes, and a schedule would not replay.

use std::panic::resume_unwind;

use crate::lock::{Call, Effort, RawLock, RawTx, Stale};
use crate::threads::{Allocation, Lease, Visit};

/// A lock and the state that every call on it passes.
#[derive(Debug)]
pub struct Parts<'a, S> {
    /// The lock.
    pub lock: &'a RawLock,
    /// The state.
    pub state: &'a S,
}

impl<S> Clone for Parts<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Parts<'_, S> {}

/// Runs a thunk that carries plain data. This never allocates, so a signal handler may call it.
///
/// # Safety
///
/// See the module. Copies of `thunk` may run on other threads, even after this has returned.
#[inline]
pub unsafe fn run_plain<S, R: Copy, F>(object: Parts<'_, S>, thunk: F) -> R
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    // SAFETY: passed on to the caller.
    unsafe { try_plain(object, thunk).unwrap_or_else(|missed| finish_plain(object, missed, thunk)) }
}

/// The tries of a call that have failed, and had no effect.
#[derive(Clone, Copy, Debug, Default)]
pub struct Missed(pub(super) usize);

/// The first try of [`run_plain`] alone, for a caller that keeps nothing else inline.
///
/// # Safety
///
/// See the module.
#[cfg_attr(not(debug_assertions), inline(always))]
pub unsafe fn try_plain<'s, S, R>(
    Parts { lock, state }: Parts<'s, S>,
    mut thunk: impl FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
) -> Result<R, Missed> {
    let lease = lock.home().seat().and_then(Lease::try_on).ok_or(Missed(0))?;
    // SAFETY: the lease holds the record; the rest is passed on to the caller.
    let call = unsafe { Call::new(lock, state, lease.record, None) };
    call.try_once(Effort::Brief, &mut thunk).map_err(Missed)
}

/// The rest of [`run_plain`], after [`try_plain`].
///
/// # Safety
///
/// As for `run_plain`.
#[inline]
pub unsafe fn finish_plain<S, R: Copy, F>(object: Parts<'_, S>, missed: Missed, thunk: F) -> R
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    // SAFETY: passed on to the caller. The pair keeps the thunk out of memory until here.
    unsafe { run_plain_slowly(object.lock, object.state, (missed.0, thunk)) }
}

/// # Safety
///
/// As for `run_plain`.
#[cold]
#[inline(never)]
unsafe fn run_plain_slowly<S, R: Copy, F>(
    lock: &RawLock,
    state: &S,
    (failed, thunk): (usize, F),
) -> R
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    Lease::with(&Visit::new(lock.home(), Allocation::Forbidden), |lease| {
        // SAFETY: the lease holds the record; the rest is passed on to the caller.
        let call = unsafe { Call::new(lock, state, lease.record, None) };
        call.tries(failed, thunk).unwrap_or_else(|| {
            // SAFETY: passed on to the caller.
            unsafe { call.ticketed(thunk) }.unwrap_or_else(|panic| resume_unwind(panic))
        })
    })
}
