//! The helping path: announce the thunk, take a ticket, and follow Algorithm 1.
//!
//! A tenure has two halves. First the owner word names the call, and every helper plans its thunk
//! in its own log, ending with stores of the result and the done mark to the caller's record.
//! Then one of them commits, the word names that log, and every helper applies it.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};

use super::algorithm::{Algorithm, Owner, Service};
use super::candidate::Backend;
use super::event::{Event, note};
use super::hook::with_backend;
use super::thunk::{self, Destination, Panic};
use super::unopposed::Turn;
use super::{Call, Caller, Descriptor, RawTx, Stale};
use crate::atomics::{SeqCst, Stamped, fence};
use crate::protection::Area;
use crate::storage::contain;

impl<S> Call<'_, S> {
    /// Has `thunk` applied, by this thread or a helper, and returns its result or its panic.
    ///
    /// # Safety
    ///
    /// Copies of `thunk` may run on any thread that calls the object, even after this returns,
    /// and the result comes from one of them.
    // Its callers are cold, and nothing would be inlined into them.
    #[inline(never)]
    pub(crate) unsafe fn ticketed<R: Copy, F>(&self, thunk: F) -> Result<R, Panic>
    where
        F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        thunk::write(&self.record.announcement, thunk);
        let guard = AbortOnUnwind;
        let result = with_backend!(self.lock, |candidate| {
            let own = candidate.arrive(Caller(self.record));
            let turn = if self.ledger.is_none() && candidate.is_unopposed() {
                self.unopposed_turn(candidate, own, thunk)
            } else {
                Turn::Unfinished(None)
            };
            let result = match turn {
                Turn::Won(result) => Some(result),
                // SAFETY: `thunk` returns `R`.
                Turn::Unfinished(panicked) => unsafe { self.see_through(candidate, own, panicked) },
            };
            candidate.withdraw(own);
            result
        });
        note(Event::Withdrawn);
        std::mem::forget(guard);
        if let Some(result) = result {
            return Ok(result);
        }
        let announcement = &self.record.announcement;
        if self.ledger.is_some() {
            // Nothing may be retired while its log is open. The done mark was that log's last store.
            let winner = announcement.done.stamp();
            self.lock.board.domain().record_named(winner).log.close(winner);
        }
        // SAFETY: the call is done, `thunk` returns `R`, and the winning run delivered the outcome.
        unsafe { thunk::collect(announcement) }
    }

    /// Follows Algorithm 1 until `own` is done, and gives its result if this thread's run won.
    ///
    /// # Safety
    ///
    /// `own` is this call, and its thunk returns `R`.
    #[inline(never)]
    unsafe fn see_through<R>(
        &self,
        candidate: &(impl Backend + ?Sized),
        own: Descriptor,
        panicked: Option<(Stamped, Panic)>,
    ) -> Option<R> {
        // The state's type is erased so that the loop is compiled once. Only the thunks, which know
        // the type, look behind the address.
        let Call { lock, record, ledger, .. } = *self;
        let erased = Call { lock, state: &(), record, ledger };
        let mut result = MaybeUninit::<R>::uninit();
        let helper = Helper {
            call: erased,
            state: ptr::from_ref(self.state).cast(),
            result: NonNull::from(&mut result).cast(),
            has_result: Cell::new(false),
        };
        if let Some((tenure, panic)) = panicked {
            helper.commit_panic(own, tenure, panic);
        }
        Algorithm { candidate, owner: lock, service: &helper }.lock(own);
        // SAFETY: the run that set the flag wrote an `R` there.
        helper.has_result.get().then(|| unsafe { result.assume_init() })
    }
}

struct Helper<'s> {
    call: Call<'s, ()>,
    state: *const (),
    /// Room for the result of this thread's own call, and whether a run that wrote it has won.
    result: NonNull<()>,
    has_result: Cell<bool>,
}

/// A pending call must not outlive its borrow of the object. User code cannot unwind this far.
struct AbortOnUnwind;

impl Drop for AbortOnUnwind {
    fn drop(&mut self) {
        std::process::abort();
    }
}

impl Helper<'_> {
    /// Plans the installed call `x` and tries to commit. False if another run has committed.
    fn run_call(&self, x: Descriptor, tenure: Stamped) -> bool {
        let (mut tx, account) = self.call.begin(tenure, Area::whole_part);
        let is_own = ptr::eq(x.record, self.call.record);
        let to = if is_own { Destination::Caller(self.result) } else { Destination::Record };
        // SAFETY: `x` is installed in this object's lock, and `Call::new` vouches for the state. The
        // only call of this record that can be pending is the one that `result` was made for.
        match unsafe { thunk::run(x, self.state, &mut tx, to) } {
            Ok(Ok(())) => {
                thunk::plan_completion(x, &mut tx, ptr::null_mut());
                let won = tx.commit();
                if let Some(account) = account.filter(|_| won) {
                    account.keep(true);
                }
                self.has_result.set(self.has_result.get() | (won && is_own));
                won
            }
            Ok(Err(_)) => false,
            Err(panic) => self.commit_panic(x, tenure, panic),
        }
    }

    /// Tries to end `x` with no effect, and with `panic` for its caller to resume.
    #[cold]
    fn commit_panic(&self, x: Descriptor, tenure: Stamped, panic: Panic) -> bool {
        let mut tx = RawTx::new(self.call.lock, self.call.record, tenure, None);
        let panic = Box::into_raw(Box::new(panic));
        thunk::plan_completion(x, &mut tx, panic);
        let won = tx.commit();
        if !won {
            // SAFETY: only a log that was never committed mentions it.
            let panic = unsafe { Box::from_raw(panic) };
            match self.call.ledger {
                // SAFETY: a payload is `Send` and `'static`.
                Some(ledger) => unsafe { ledger.discard(panic) },
                None => contain(|| drop(panic)),
            }
        }
        won
    }

    fn finish_log(&self, log: Descriptor) {
        // The fence pairs with the scan's: it sees the reservation, or this sees the log closed.
        let _account = self.call.reserve(Area::whole_part).inspect(|_| fence(SeqCst));
        // SAFETY: every `log` here comes from this object's owner word, read during this call.
        unsafe { log.help_log() };
    }
}

impl Service<Descriptor, Stamped> for Helper<'_> {
    #[inline]
    fn is_done(&self, x: Descriptor) -> bool {
        x.is_done()
    }

    fn run(&self, x: Descriptor, tenure: Stamped) {
        note(Event::Serving(x.stamp));
        if x.is_log() {
            self.finish_log(x);
        } else if !self.run_call(x, tenure)
            && let (Some(owner), _) = self.call.lock.read()
            // If `x` is not done even now, what was just read is the log that beat ours.
            && owner.is_log()
            && !x.is_done()
        {
            self.finish_log(owner);
        }
        note(Event::Served);
    }
}
