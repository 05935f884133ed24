//! The public faces of the engine.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Tx;
use crate::atomics::const_fn;
use crate::cells::{Parts, Scope};
use crate::lock::{Patience, RawLock, Stale};
use crate::reclamation::{Garbage, Pin};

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
            Self { raw: RawLock::new(), garbage: Garbage::new() }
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
        self.raw.patience
    }

    /// Runs `closure` on `state` as one atomic step, and returns its result.
    ///
    /// A late helper may still be writing to the state, so the lock keeps a clone of the `Arc` as
    /// garbage: see [`reclaim`](Self::reclaim).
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
        let pin = Pin::new();
        let scope = Scope::new(&self.garbage, &pin);
        let _kept = scope.offer(Arc::clone(state));
        let state = Arc::as_ptr(state);
        // SAFETY: `Tx` admits only cells that this lock has claimed, and the bounds cover other
        // threads. `_kept` is retired under the pin, so the state outlives every run and log.
        unsafe {
            scope.run_closure(Parts { lock: &self.raw, state: &() }, move |(), raw| {
                Tx::run(raw, |tx| closure(&*state, tx))
            })
        }
    }

    /// Drops the garbage that no thread can still be reading.
    ///
    /// Replaced values, and closures that helpers may have seen, are dropped a few at a time by
    /// later writes, and at the latest with the lock. This does it now, in time proportional to
    /// the garbage. It leaves alone what another live thread has retired most recently, at most
    /// a few hundred items each.
    ///
    /// ```
    /// let (lock, state) = (seniorobj::SeniorLock::new(), std::sync::Arc::new(()));
    /// lock.run(&state, |(), _| Ok(()));
    /// lock.reclaim();
    /// assert_eq!(std::sync::Arc::strong_count(&state), 1);
    /// ```
    pub fn reclaim(&self) {
        self.garbage.reclaim();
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
    /// A closure that needed a ticket is dropped later, as garbage: see [`reclaim`](Self::reclaim).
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
        let pin = Pin::new();
        let scope = Scope::new(&self.lock.garbage, &pin);
        // SAFETY: `Tx` admits only cells that this lock has claimed, and the bounds cover other
        // threads. Each of those reaches the state through its own borrow of the object.
        unsafe {
            scope.run_closure(
                Parts { lock: &self.lock.raw, state: &self.state },
                move |state, raw| Tx::run(raw, |tx| closure(state, tx)),
            )
        }
    }

    /// Drops the garbage that no thread can still be reading, as [`SeniorLock::reclaim`] does.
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
