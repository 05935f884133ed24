//! One call on an object that owns boxes or runs user code, from its first try to its clean-up.

use std::mem::{ManuallyDrop, MaybeUninit, needs_drop};
use std::panic::resume_unwind;
use std::ptr::NonNull;

use super::Garbage;
use crate::atomics::Bits;
use crate::cells::Parts;
use crate::lock::{Boxes, Call, Effort, Ledger, RawTx, Stale};
use crate::protection::{Area, Boxed, Era, Reach, Retired};
use crate::records::Room;
use crate::storage::{assemble, word_of, words_in};
use crate::threads::{Lease, Visit};

/// The most words of a closure's result that travel without a box.
const RESULT_WORDS: usize = if cfg!(seniorobj_loom) { 2 } else { 8 };

/// A thread about to call a collection. Dropping it drops what the call has retired, if it can.
///
/// Its methods ask of a thunk what [`run_plain`](crate::cells::run_plain) does. Also, the thunk reads
/// only boxes in the area that it is run for. Whatever it boxes, any thread that calls the
/// collection may share and drop. What searches can reach is retired as a structure or for guards.
pub struct Scope<'g> {
    pub(super) garbage: &'g Garbage,
    pub(crate) ledger: Ledger,
    pub(super) visit: Visit,
    since: Era,
}

impl<'g> Scope<'g> {
    /// All calls on one lock must bring the same `garbage`, of the same home.
    ///
    /// # Panics
    ///
    /// If this thread is running a thunk of the collection that has that garbage.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(garbage: &'g Garbage) -> Self {
        let (visit, collection) = (garbage.visit(), garbage.collection());
        assert!(
            !Ledger::is_running(visit.seat, collection),
            "nested calls form a cycle: a callback used the object that is running it"
        );
        let (ledger, since) =
            (Ledger::new(visit.domain, visit.seat, collection), Era::now(visit.domain));
        Self { garbage, ledger, visit, since }
    }

    /// Tries `thunk` without a ticket, as often as patience allows. No other thread sees it, and
    /// `None` means that it had no effect. The first try has that `effort`.
    ///
    /// # Safety
    ///
    /// See the type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn try_alone<S, R: Copy>(
        &self,
        object: Parts<'_, S>,
        area: Area,
        effort: Effort,
        mut thunk: impl for<'s> FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Option<R> {
        self.ledger.area.set(area);
        let tried = match Lease::try_on(self.visit.seat) {
            // SAFETY: passed on to the caller.
            Some(lease) => unsafe { self.call(object, &lease) }.try_once(effort, &mut thunk),
            None => Err(0),
        };
        match tried {
            Ok(result) => Some(result),
            // SAFETY: passed on to the caller.
            Err(failed) => unsafe { self.try_again(object, failed, thunk) },
        }
    }

    /// # Safety
    ///
    /// See the type.
    #[cold]
    #[inline(never)]
    unsafe fn try_again<S, R>(
        &self,
        object: Parts<'_, S>,
        failed: usize,
        thunk: impl for<'s> FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Option<R> {
        // SAFETY: passed on to the caller.
        Lease::with(&self.visit, |lease| unsafe { self.call(object, lease) }.tries(failed, thunk))
    }

    /// Runs `thunk` with a ticket.
    ///
    /// # Safety
    ///
    /// See the type. Copies of `thunk` may run on other threads, even after this has returned. So it
    /// carries only plain data, and boxes that the caller guards or has offered.
    #[cold]
    pub unsafe fn with_ticket<S, R: Copy, F>(&self, object: Parts<'_, S>, area: Area, thunk: F) -> R
    where
        F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        // SAFETY: passed on to the caller.
        Lease::with(&self.visit, |lease| unsafe { self.ticketed(object, area, lease, thunk) })
    }

    /// Tries `thunk` alone, and then with a ticket.
    ///
    /// # Safety
    ///
    /// As for [`Scope::with_ticket`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn run<S, R: Copy, F>(&self, object: Parts<'_, S>, area: Area, thunk: F) -> R
    where
        F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        // SAFETY: passed on to the caller.
        unsafe {
            self.try_alone(object, area, Effort::Full, thunk)
                .unwrap_or_else(|| self.with_ticket(object, area, thunk))
        }
    }

    /// [`Scope::try_alone`] for any result.
    ///
    /// # Safety
    ///
    /// See the type. Any thread that calls the collection may drop a result.
    #[inline]
    pub unsafe fn try_closure<S, R>(
        &self,
        object: Parts<'_, S>,
        area: Area,
        mut closure: impl for<'s> FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Option<R> {
        let mut latest = Latest { scope: self, result: None };
        // SAFETY: passed on to the caller.
        unsafe {
            self.try_alone(object, area, Effort::Full, |state, tx| {
                closure(state, tx).map(|result| latest.set(result))
            })
        }?;
        latest.result.take()
    }

    /// [`Scope::run`] for any closure and any result.
    ///
    /// # Safety
    ///
    /// As for [`Scope::lend`].
    #[inline]
    pub unsafe fn run_closure<S, R, F>(&self, object: Parts<'_, S>, area: Area, closure: F) -> R
    where
        F: for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        // SAFETY: passed on to the caller.
        unsafe {
            self.try_closure(object, area, &closure)
                .unwrap_or_else(|| self.lend(object, area, closure))
        }
    }

    /// [`Scope::with_ticket`] for any closure and any result. Neither is boxed if it is small and has
    /// no destructor.
    ///
    /// # Safety
    ///
    /// See the type. Other threads may share `closure`, even after this has returned, and any thread
    /// that calls the collection may drop it or a result.
    #[cold]
    pub unsafe fn lend<S, R, F>(&self, object: Parts<'_, S>, area: Area, closure: F) -> R
    where
        F: for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        Lease::with(&self.visit, |lease| {
            let mut rooms = lease.record.rooms.iter().filter(|_| Room::suits::<F>());
            let room = rooms.find(|room| room.is_unvisited());
            let mut _offer = None;
            // SAFETY: the lease holds the record. A helper keeps a room by its visit, and a box by its
            // reservation, from a moment when the call was pending.
            unsafe {
                let closure = match room {
                    Some(room) => room.furnish(closure),
                    None => Boxed::value(
                        _offer.insert(self.offer(area.whole_part(), closure)).address(),
                    )
                    .into(),
                };
                unpack(self.ticketed(object, area, lease, move |state: &S, tx| {
                    let _visitor = room.map(Room::visit);
                    tx.validate()?;
                    let result = closure.as_ref()(state, tx)?;
                    Ok(pack(tx, result))
                }))
            }
        })
    }

    /// # Safety
    ///
    /// As for [`Scope::with_ticket`].
    unsafe fn ticketed<S, R: Copy, F>(
        &self,
        object: Parts<'_, S>,
        area: Area,
        lease: &Lease,
        thunk: F,
    ) -> R
    where
        F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        self.ledger.area.set(area);
        // SAFETY: passed on to the caller.
        let outcome = unsafe {
            self.call(object, lease).ticketed(move |state: &S, tx| {
                let result = thunk(state, tx)?;
                // What the thunk retires is its caller's to drop, whoever ran it.
                let retired =
                    Some(tx.ledger().withdraw_retired()).filter(|boxes| !boxes.is_empty());
                Ok((retired.map(|boxes| tx.ledger().allocate(Area::WHOLE, boxes)), result))
            })
        };
        self.ledger.has_written.set(true);
        let (retired, result) = outcome.unwrap_or_else(|panic| resume_unwind(panic));
        // SAFETY: the winning run boxed them and left them to the caller.
        let retired = retired.map(|boxes| unsafe { Boxed::<Boxes>::take(boxes) });
        retired.into_iter().flatten().for_each(|boxed| self.ledger.give_up(boxed));
        result
    }

    /// # Safety
    ///
    /// See the type.
    #[inline]
    unsafe fn call<'s, S>(&'s self, object: Parts<'s, S>, lease: &Lease) -> Call<'s, S> {
        // SAFETY: the lease holds the record; the rest is passed on to the caller.
        unsafe { Call::new(object.lock, object.state, lease.record, Some(&self.ledger)) }
    }

    /// Has `value` dropped when the call is over, rather than here, which may be inside a thunk.
    ///
    /// # Safety
    ///
    /// Any thread that calls the collection may drop it.
    #[inline]
    pub unsafe fn discard<T>(&self, value: T) {
        // SAFETY: passed on to the caller.
        unsafe { self.ledger.discard(value) };
    }

    /// Boxes `value` once, for every run in `area` to read or adopt.
    ///
    /// # Safety
    ///
    /// Any thread that calls the collection may share and drop it.
    #[inline]
    pub unsafe fn offer<T>(&self, area: Area, value: T) -> Offer<'_, T> {
        self.offer_in(Box::new_uninit(), area, || value)
    }

    #[inline]
    pub(super) fn offer_in<T>(
        &self,
        room: Box<MaybeUninit<Boxed<T>>>,
        area: Area,
        make: impl FnOnce() -> T,
    ) -> Offer<'_, T> {
        Offer {
            boxed: Boxed::fill(room, Era::now(self.visit.domain), area, make),
            ledger: &self.ledger,
        }
    }

    /// Ends a call that only read, and so leaves what others retired alone.
    #[inline]
    pub fn end_reading(self) {
        self.ledger.has_written.set(false);
    }

    #[inline(never)]
    fn settle(&self, looks: bool) {
        let own = &mut Boxes::new();
        self.ledger.take_leftovers(own);
        // SAFETY: whatever is in the ledger came there under the contract of the type.
        unsafe { self.garbage.settle(&self.visit, own, looks) };
    }
}

impl Drop for Scope<'_> {
    #[inline]
    fn drop(&mut self) {
        let looks =
            self.garbage.wants_a_look(&self.visit, self.since, self.ledger.has_written.get());
        if looks || self.ledger.has_leftovers() {
            self.settle(looks);
        }
    }
}

/// The result of the latest try. Those of tries that did not count are discarded.
struct Latest<'a, R> {
    scope: &'a Scope<'a>,
    result: Option<R>,
}

impl<R> Latest<'_, R> {
    #[inline]
    fn set(&mut self, result: R) {
        self.discard();
        self.result = Some(result);
    }

    #[inline]
    fn discard(&mut self) {
        if let Some(result) = self.result.take() {
            // SAFETY: the contract of `run_closure`.
            unsafe { self.scope.discard(result) };
        }
    }
}

impl<R> Drop for Latest<'_, R> {
    #[inline]
    fn drop(&mut self) {
        self.discard();
    }
}

const fn travels_bare<R>() -> bool {
    words_in::<R>() <= RESULT_WORDS && !needs_drop::<R>()
}

fn pack<R>(tx: &mut RawTx<'_>, result: R) -> [Bits; RESULT_WORDS] {
    let mut words = [Bits::ZERO; RESULT_WORDS];
    if travels_bare::<R>() {
        (0..words_in::<R>()).for_each(|index| words[index] = word_of(&result, index));
    } else {
        words[0] = Bits::of_pointer(tx.ledger().allocate(Area::WHOLE, result).as_ptr());
    }
    words
}

/// # Safety
///
/// The run that counted packed an `R` in `words`, and it is unpacked once.
unsafe fn unpack<R>(words: [Bits; RESULT_WORDS]) -> R {
    // SAFETY: passed on to the caller.
    unsafe {
        match travels_bare::<R>() {
            true => assemble(|index| words[index]).assume_init(),
            false => Boxed::take(NonNull::new_unchecked(words[0].pointer())),
        }
    }
}

/// A box that a call offers to its collection. If it is dropped, the box is retired, since late
/// helpers may still read it.
pub struct Offer<'a, T> {
    boxed: NonNull<Boxed<T>>,
    ledger: &'a Ledger,
}

impl<'a, T> Offer<'a, T> {
    /// The address for the thunk.
    #[inline]
    pub fn address(&self) -> NonNull<Boxed<T>> {
        self.boxed
    }

    /// Gives up the box, which the collection now owns.
    #[inline]
    pub fn release(self) {
        std::mem::forget(self);
    }

    /// Takes the value back.
    ///
    /// # Safety
    ///
    /// No other thread has seen the box, and no run is using it.
    pub unsafe fn withdraw(self) -> T {
        // SAFETY: passed on to the caller.
        unsafe { Boxed::take(ManuallyDrop::new(self).boxed) }
    }

    /// The same box as one of another type.
    ///
    /// # Safety
    ///
    /// It is a valid `Boxed<U>`, of the same layout.
    pub unsafe fn cast<U>(self) -> Offer<'a, U> {
        let this = ManuallyDrop::new(self);
        Offer { boxed: this.boxed.cast(), ledger: this.ledger }
    }
}

impl<T> Drop for Offer<'_, T> {
    fn drop(&mut self) {
        // SAFETY: it was not released, so this owns it and only runs can have seen it.
        self.ledger.give_up(unsafe { Retired::new(self.boxed, Reach::Runs) });
    }
}
