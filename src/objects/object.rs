//! The public faces of the engine.

use std::cell::Cell;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr::NonNull;
use std::sync::Arc;

use super::Tx;
use super::claimant::Claimant;
use crate::atomics::const_fn;
use crate::cells::Parts;
use crate::lock::{Patience, RawLock, RawTx, Stale};
use crate::protection::{Area, Era, Retired};
use crate::reclamation::{Garbage, Scope};

/// A lock that runs closures one at a time, and that a stalled thread cannot hold.
///
/// Most programs want [`SeniorObj`], which owns its state. A bare lock serves states that are
/// made and dropped on their own. Its closures follow the rules of [`SeniorObj::apply`].
///
/// ```
/// use seniorobj::{SeniorLock, TxCell};
/// use std::sync::Arc;
///
/// static LEDGER: SeniorLock = SeniorLock::new();
///
/// let accounts = Arc::new((Arc::new(TxCell::new(10)), Arc::new(TxCell::new(0))));
/// let received = LEDGER.run(&accounts, |(from, to), tx| {
///     tx.update(from, |balance| balance - 3)?;
///     tx.update(to, |balance| balance + 3)
/// });
/// assert_eq!(received, 3);
/// ```
// Padded by hand, because crossbeam's `CachePadded` cannot be changed in a `const fn`.
#[repr(C, align(128))]
pub struct SeniorLock {
    pub(crate) raw: RawLock,
    pub(crate) garbage: Garbage,
    claimant: Claimant,
}

impl SeniorLock {
    const_fn! {
        /// An idle lock. It allocates nothing.
        ///
        /// ```
        /// static LOCK: seniorobj::SeniorLock = seniorobj::SeniorLock::new();
        /// assert_eq!(LOCK.run(&std::sync::Arc::new(7), |seven, _| Ok(seven + 1)), 8);
        /// ```
        pub fn new() -> Self {
            Self { raw: RawLock::new(), garbage: Garbage::new(&[]), claimant: Claimant::new() }
        }
    }

    /// Sets how long calls try before they take a ticket.
    ///
    /// ```
    /// use seniorobj::{Patience, SeniorLock};
    ///
    /// let lock = SeniorLock::new().with_patience(Patience::ZERO);
    /// assert_eq!(lock.patience(), Patience::ZERO);
    /// ```
    #[must_use]
    pub const fn with_patience(mut self, patience: Patience) -> Self {
        self.raw.patience = patience;
        self
    }

    /// How long calls try before they take a ticket.
    ///
    /// ```
    /// assert_eq!(seniorobj::SeniorLock::new().patience(), seniorobj::Patience::DEFAULT);
    /// ```
    pub fn patience(&self) -> Patience {
        self.raw.home().check();
        self.raw.patience
    }

    /// Runs `closure` on `state` as one atomic step, and returns its result.
    ///
    /// If another call may still be writing to the state as a helper, the lock keeps a clone of the
    /// `Arc` as garbage: see [`reclaim`](Self::reclaim).
    ///
    /// ```
    /// let (lock, count) = (seniorobj::SeniorLock::new(), seniorobj::TxCell::new(0).into());
    /// assert_eq!(lock.run(&count, |count, tx| tx.update(count, |n: u8| n + 1)), 1);
    /// ```
    pub fn run<S, R, F>(&self, state: &Arc<S>, closure: F) -> R
    where
        S: Send + Sync + 'static,
        R: Send + 'static,
        F: for<'s> Fn(&'s S, &mut Tx<'s>) -> Result<R, Stale> + Send + Sync + 'static,
    {
        let call = Call::on(self);
        let ledger = &call.scope.ledger;
        ledger.give_up(Retired::share(Arc::clone(state), Era::now(ledger.domain)));
        let state = Arc::as_ptr(state);
        // The state may get a box that an older run is reading. A panic would keep us from learning.
        call.latest_birth.set(Era::DAWN);
        // SAFETY: the bounds cover other threads. The share is retired when the call is over, so the
        // state outlives every run and log.
        let (result, oldest_swapped) = unsafe {
            call.run(&(), move |(), raw, claimant| {
                Tx::run(raw, claimant, None::<&S>, |tx| {
                    Ok((closure(&*state, tx)?, tx.oldest_swapped))
                })
            })
        };
        call.latest_birth.set(oldest_swapped);
        result
    }

    /// Drops the garbage that no thread is reading any more.
    ///
    /// A call drops the values that it replaces, and its closure, before it returns. Those that
    /// another call may be reading become garbage instead, and so do those that a call retires from
    /// inside a closure. Later writes drop garbage a little at a time, and the lock drops the rest.
    /// This drops it now, on any thread, in time proportional to it. Inside a closure, or the
    /// destructor of a retired value, it runs no destructors.
    ///
    /// ```
    /// let (lock, state) = (seniorobj::SeniorLock::new(), std::sync::Arc::new(()));
    /// lock.run(&state, |(), _| Ok(()));
    /// lock.reclaim();
    /// assert_eq!(std::sync::Arc::strong_count(&state), 1);
    /// ```
    pub fn reclaim(&self) {
        self.raw.home().check();
        self.garbage.reclaim(0);
    }
}

/// One call of a user's closure.
struct Call<'l> {
    lock: &'l SeniorLock,
    scope: Scope<'l>,
    /// What the call retires counts as born no later than this.
    latest_birth: Cell<Era>,
}

impl<'l> Call<'l> {
    #[inline]
    fn on(lock: &'l SeniorLock) -> Self {
        lock.raw.home().check();
        Self { lock, scope: Scope::new(&lock.garbage), latest_birth: Cell::new(Era::NEVER) }
    }

    /// # Safety
    ///
    /// All calls on the lock pass the same `state`. The rest is as for `Scope::lend`, apart from the
    /// cells: `Tx` admits only those that the lock has claimed.
    #[inline]
    unsafe fn run<S, R>(
        &self,
        state: &S,
        thunk: impl for<'s> Fn(&'s S, &mut RawTx<'s>, &'s Claimant) -> Result<R, Stale>,
    ) -> R {
        let (object, claimant) =
            (Parts { lock: &self.lock.raw, state }, NonNull::from(&self.lock.claimant));
        // SAFETY: passed on to the caller. Whoever runs the thunk borrows the same lock.
        unsafe {
            self.scope.run_closure(object, Area::WHOLE, move |state, raw| {
                thunk(state, raw, claimant.as_ref())
            })
        }
    }
}

impl Drop for Call<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.scope.ledger.has_leftovers() {
            let untrusted = self.lock.claimant.latest_untrusted_birth();
            self.scope.ledger.date_back(|birth| {
                if birth <= untrusted { Era::DAWN } else { birth.min(self.latest_birth.get()) }
            });
        }
    }
}

/// A sequential state made wait-free and linearizable.
///
/// The state keeps whatever changes in [`TxCell`](crate::TxCell)s, [`TxBox`](crate::TxBox)es and
/// [`TxVec`](crate::TxVec)s, and each operation is a closure given to [`apply`](Self::apply).
///
/// ```
/// use seniorobj::{SeniorObj, TxCell};
///
/// let bank = SeniorObj::new(vec![TxCell::new(100_u64), TxCell::new(0)]);
/// let transfer = |from: usize, to: usize, amount| {
///     bank.apply(move |accounts, tx| {
///         let balance = tx.load(&accounts[from])?;
///         if balance < amount {
///             return Ok(false);
///         }
///         tx.store(&accounts[from], balance - amount)?;
///         tx.update(&accounts[to], |b| b + amount)?;
///         Ok(true)
///     })
/// };
/// assert!(transfer(0, 1, 60));
/// assert!(!transfer(0, 1, 60));
/// ```
#[derive(Default)]
#[repr(C)]
pub struct SeniorObj<S> {
    pub(crate) lock: SeniorLock,
    pub(crate) state: S,
}

impl<S> SeniorObj<S> {
    const_fn! {
        /// Puts `state` behind a lock of its own. It allocates nothing.
        ///
        /// ```
        /// use seniorobj::{SeniorObj, TxVec};
        ///
        /// static NAMES: SeniorObj<TxVec<&str>> = SeniorObj::new(TxVec::new());
        /// assert!(NAMES.apply(|names, tx| names.is_empty(tx)));
        /// ```
        pub fn new(state: S) -> Self {
            Self { lock: SeniorLock::new(), state }
        }
    }

    /// Sets how long calls try before they take a ticket.
    ///
    /// ```
    /// use seniorobj::{Patience, SeniorObj};
    ///
    /// let object = SeniorObj::new(()).with_patience(Patience::ZERO);
    /// assert_eq!(object.patience(), Patience::ZERO);
    /// ```
    #[must_use]
    pub const fn with_patience(mut self, patience: Patience) -> Self {
        self.lock.raw.patience = patience;
        self
    }

    /// How long calls try before they take a ticket.
    ///
    /// ```
    /// assert_eq!(seniorobj::SeniorObj::new(()).patience(), seniorobj::Patience::DEFAULT);
    /// ```
    pub fn patience(&self) -> Patience {
        self.lock.patience()
    }

    /// Runs `closure` on the state as one atomic step, and returns its result.
    ///
    /// The closure may run several times, on several threads at once, and even after this has
    /// returned. Exactly one run counts: its stores and its result. So it should have no other
    /// effects. It must end and take no locks, or other callers lose their guarantee too. It may
    /// use other objects, outside the step bound, and those uses happen once per run.
    ///
    /// A closure that a helper is still running becomes garbage: see [`reclaim`](Self::reclaim).
    ///
    /// # Panics
    ///
    /// If the run that counts panics, on whichever thread, the operation has no effect and the
    /// panic resumes here. A closure that uses this same object, directly or through others,
    /// panics.
    ///
    /// ```
    /// let counter = seniorobj::SeniorObj::new(seniorobj::TxCell::new(0));
    /// std::thread::scope(|threads| {
    ///     for _ in 0..4 {
    ///         threads.spawn(|| counter.apply(|count, tx| tx.update(count, |n| n + 1)));
    ///     }
    /// });
    /// assert_eq!(counter.apply(|count, tx| tx.load(count)), 4);
    /// ```
    pub fn apply<R, F>(&self, closure: F) -> R
    where
        R: Send + 'static,
        F: for<'s> Fn(&'s S, &mut Tx<'s>) -> Result<R, Stale> + Send + Sync + 'static,
    {
        // SAFETY: the bounds cover other threads. Each of those reaches the state through its own
        // borrow of the object.
        unsafe {
            Call::on(&self.lock).run(&self.state, move |state, raw, claimant| {
                Tx::run(raw, claimant, Some(state), |tx| closure(state, tx))
            })
        }
    }

    /// Drops the garbage that no thread is reading any more, as [`SeniorLock::reclaim`] does.
    ///
    /// ```
    /// use seniorobj::{SeniorObj, TxBox};
    /// use std::sync::Arc;
    ///
    /// let old = Arc::new(1);
    /// let object = SeniorObj::new(TxBox::new(Arc::clone(&old)));
    /// object.apply(|cell, tx| cell.replace(tx, Arc::new(2)).map(drop));
    /// object.reclaim();
    /// assert_eq!(Arc::strong_count(&old), 1);
    /// ```
    pub fn reclaim(&self) {
        self.lock.reclaim();
    }

    /// The state, while no call can be under way.
    ///
    /// ```
    /// let mut accounts = seniorobj::SeniorObj::new(Vec::new());
    /// accounts.get_mut().push(seniorobj::TxCell::new(5));
    /// assert_eq!(accounts.apply(|accounts, tx| tx.load(&accounts[0])), 5);
    /// ```
    pub fn get_mut(&mut self) -> &mut S {
        self.lock.raw.home().check();
        &mut self.state
    }

    /// Takes the state out. Its cells may then join another object.
    ///
    /// ```
    /// let object = seniorobj::SeniorObj::new(seniorobj::TxCell::new(5));
    /// assert_eq!(object.into_inner().into_inner(), 5);
    /// ```
    pub fn into_inner(self) -> S {
        self.state
    }
}

impl Default for SeniorLock {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> From<S> for SeniorObj<S> {
    fn from(state: S) -> Self {
        Self::new(state)
    }
}

// A panic undoes the closure's stores, so nothing half-done can be seen afterwards.
impl UnwindSafe for SeniorLock {}
impl RefUnwindSafe for SeniorLock {}
impl<S> UnwindSafe for SeniorObj<S> {}
impl<S> RefUnwindSafe for SeniorObj<S> {}

impl fmt::Debug for SeniorLock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeniorLock").field("patience", &self.patience()).finish_non_exhaustive()
    }
}

impl<S> fmt::Debug for SeniorObj<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeniorObj").field("patience", &self.patience()).finish_non_exhaustive()
    }
}
