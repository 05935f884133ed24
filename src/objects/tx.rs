use std::marker::PhantomData;
use std::mem::needs_drop;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::NonNull;
use std::{fmt, ptr};

use super::claimant::Claimant;
use crate::cells::{Register, Seen};
use crate::lock::{RawTx, Stale};
use crate::protection::Era;
use crate::threads::Domain;

/// A closure's access to the cells of its object.
///
/// Loads see one consistent state, with the closure's own stores on top. Stores take effect
/// together when the closure returns `Ok`, and not at all if it panics. Cells must be borrowed
/// for `'s`, the borrow of the state, so a temporary cell does not compile.
///
/// # Panics
///
/// A cell belongs to the first object that uses it, until that object is dropped or taken apart.
/// Using it from any other object panics.
///
/// ```
/// use seniorobj::{SeniorObj, TxCell};
///
/// let pair = SeniorObj::new((TxCell::new(1), TxCell::new(2)));
/// let sum = pair.apply(|(left, right), tx| {
///     tx.store(left, 10)?;
///     Ok(tx.load(left)? + tx.load(right)?)
/// });
/// assert_eq!(sum, 12);
/// ```
pub struct Tx<'s> {
    /// Borrowed for as long as this lives.
    raw: NonNull<RawTx<'s>>,
    pub(super) claimant: &'s Claimant,
    /// The state's own bytes, if no box holds them.
    unboxed: Range<usize>,
    /// The latest birth among the boxes that the closure has seen into.
    pub(super) youngest_opened: Era,
    /// The earliest birth among those that it has swapped.
    pub(super) oldest_swapped: Era,
    invariant: PhantomData<*mut &'s ()>,
}

impl<'s> Tx<'s> {
    #[inline]
    pub(super) fn raw(&mut self) -> &mut RawTx<'s> {
        // SAFETY: `run` lends it to this alone.
        unsafe { self.raw.as_mut() }
    }

    pub(super) fn domain(&self) -> &'static Domain {
        // SAFETY: `run` lends it to this alone.
        unsafe { self.raw.as_ref() }.ledger().domain
    }

    /// Shows the closure what is in `boxed`, which it found in cells that were claimed in `era`.
    #[inline]
    pub(super) fn open<T>(&mut self, boxed: Seen<'s, T>, era: Era) -> &'s T {
        // A cell that owns a box has a destructor, and so has whatever drops it.
        if needs_drop::<T>() {
            self.youngest_opened = self.youngest_opened.max(boxed.birth_if_claimed_in(era));
        }
        boxed.get()
    }

    /// Notes that a box born in `birth` is being swapped into `cell`. A box that holds the cell must
    /// then outlive every run that may be reading the other, even one that is older than the holder.
    /// Which box that is cannot be told, so none of this era or before is trusted any more.
    pub(super) fn note_swap<C>(&mut self, birth: Era, cell: &C) {
        self.oldest_swapped = self.oldest_swapped.min(birth);
        if birth < self.youngest_opened && !self.unboxed.contains(&ptr::from_ref(cell).addr()) {
            let (last_swap, now) = (&self.claimant.last_swap, Era::now(self.domain()));
            last_swap.set(self.raw(), now.0);
            now.end(self.domain());
        }
    }

    /// Runs a user's closure, and believes nothing it says about having been overtaken. `state` is
    /// absent if it is not the object's own.
    ///
    /// # Safety
    ///
    /// Any thread that calls the object may drop an `R`.
    #[inline]
    pub(super) unsafe fn run<S, R>(
        raw: &mut RawTx<'s>,
        claimant: &'s Claimant,
        state: Option<&S>,
        closure: impl FnOnce(&mut Self) -> Result<R, Stale>,
    ) -> Result<R, Stale> {
        let start = state.map(|state| ptr::from_ref(state).addr());
        let tx = &mut Self {
            raw: raw.into(),
            claimant,
            unboxed: start.map_or(0..0, |start| start..start + size_of::<S>()),
            youngest_opened: Era::DAWN,
            oldest_swapped: Era::NEVER,
            invariant: PhantomData,
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| closure(tx)));
        if let Err(stale) = tx.raw().validate() {
            let ledger = tx.raw().ledger();
            // SAFETY: passed on to the caller, and a panic is `Send` and `'static`.
            unsafe {
                outcome.map_or_else(|panic| ledger.discard(panic), |result| ledger.discard(result))
            };
            return Err(stale);
        }
        match outcome {
            Ok(Ok(result)) => Ok(result),
            // Believing it would have every helper give up, for ever.
            Ok(Err(_)) => panic!("a closure returned a `Stale` that came from another run"),
            Err(panic) => resume_unwind(panic),
        }
    }
}

impl fmt::Debug for Tx<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tx").finish_non_exhaustive()
    }
}
