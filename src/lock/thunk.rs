//! Puts a thunk in its caller's announcement, runs it from there, and brings the result back.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use super::{Descriptor, RawTx, Stale};
use crate::atomics::{Acquire, Bits, Release};
use crate::records::{Announcement, MAX_WORDS};
use crate::storage::{assemble, word_of, words_in};

pub(super) type Panic = Box<dyn Any + Send>;

/// How a run ended: with a plan, overtaken, or in a panic.
pub(super) type Ran = Result<Result<(), Stale>, Panic>;

/// Where a run leaves its result.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    /// In the announcement, by stores of its log.
    Record,
    /// At this address. The caller's own run needs no stores to tell the caller.
    Caller(NonNull<()>),
}

/// Runs the announced call on the state at the given address.
type Runner = unsafe fn(Descriptor, *const (), *mut RawTx<'_>, Destination) -> Ran;

/// Writes out a thunk for the call that the record's holder is about to announce.
#[inline]
pub(super) fn write<S, R: Copy, F>(announcement: &Announcement, thunk: F)
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    const { assert!(words_in::<F>() <= MAX_WORDS && words_in::<R>() <= MAX_WORDS) };
    for (index, word) in announcement.thunk[..words_in::<F>()].iter().enumerate() {
        word.store(word_of(&thunk, index), Release);
    }
    let runner: Runner = run_as::<S, R, F>;
    announcement.runner.store(runner as *mut (), Release);
}

/// Runs the thunk of `x` in `tx`.
///
/// # Safety
///
/// `x` was installed in the lock of the object whose state is `state`, which `tx` borrows. An
/// address in `to` has room for its result, unless it is done.
#[inline]
pub(super) unsafe fn run(
    x: Descriptor,
    state: *const (),
    tx: &mut RawTx<'_>,
    to: Destination,
) -> Ran {
    let runner = x.record.announcement.runner.load(Acquire);
    if x.is_done() {
        return Ok(Err(Stale::new()));
    }
    // SAFETY: the call is still pending, so `write` stored this for its types.
    unsafe { std::mem::transmute::<*mut (), Runner>(runner)(x, state, tx, to) }
}

/// A panic is caught in here, since only the copy of `std` that began it can catch it.
///
/// # Safety
///
/// `x` was announced with these types, and `state` is its object's, borrowed as long as `tx`.
/// An address in `to` has room for an `R`.
unsafe fn run_as<S, R: Copy, F>(
    x: Descriptor,
    state: *const (),
    tx: *mut RawTx<'_>,
    to: Destination,
) -> Ran
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    let announcement = &x.record.announcement;
    let thunk = assemble::<F>(|index| announcement.thunk[index].load(Acquire));
    if x.is_done() {
        return Ok(Err(Stale::new()));
    }
    // SAFETY: the call was still pending after the last word was read, so all are its own. The
    // casts give `state` and `tx` the one borrow that the caller promised.
    let (thunk, state, tx) =
        unsafe { (thunk.assume_init(), &*state.cast::<S>(), &mut *tx.cast::<RawTx<'_>>()) };
    catch_unwind(AssertUnwindSafe(|| {
        let result = thunk(state, tx)?;
        match to {
            // SAFETY: passed on to the caller.
            Destination::Caller(place) => unsafe { place.cast::<R>().write(result) },
            Destination::Record => {
                for (index, cell) in announcement.result[..words_in::<R>()].iter().enumerate() {
                    tx.deliver(cell, word_of(&result, index));
                }
            }
        }
        Ok(())
    }))
}

/// Ends the plan in `tx` with the stores that tell the caller of `x` that it is done.
#[inline]
pub(super) fn plan_completion(x: Descriptor, tx: &mut RawTx<'_>, panic: *mut Panic) {
    tx.deliver(&x.record.announcement.panic, Bits::of_pointer(panic));
    plan_done_mark(x, tx);
}

/// The last of those, which is all that others need if the caller has its result already.
#[inline]
pub(super) fn plan_done_mark(x: Descriptor, tx: &mut RawTx<'_>) {
    tx.deliver(&x.record.announcement.done, Bits::of_number(x.stamp.bits()));
}

/// # Safety
///
/// The holder's last call is done, its thunk returns `R`, and this is the only collection.
pub(super) unsafe fn collect<R: Copy>(announcement: &Announcement) -> Result<R, Panic> {
    let panic = announcement.panic.value().pointer::<Panic>();
    // SAFETY: the winning run wrote one or the other, and left the box to the caller.
    unsafe {
        if panic.is_null() {
            Ok(assemble(|index| announcement.result[index].value()).assume_init())
        } else {
            Err(*Box::from_raw(panic))
        }
    }
}
