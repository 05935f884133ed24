use std::marker::PhantomData;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::NonNull;
use std::{fmt, ptr};

use super::claimant::Claimant;
use crate::cells::Register;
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
    /// Whether the closure may have reached a cell that a box holds.
    pub(super) has_opened_a_box: bool,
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

    /// Notes that a box is being swapped into `cell`. Whatever holds the cell must then outlive every
    /// run that may be reading that box, even one that is older than the holder.
    pub(super) fn note_swap_into<C>(&mut self, cell: &C) {
        if self.has_opened_a_box && !self.unboxed.contains(&ptr::from_ref(cell).addr()) {
            let (last_swap, now) = (&self.claimant.last_swap, Era::now(self.domain()));
            last_swap.set(self.raw(), now.0);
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
            has_opened_a_box: state.is_none(),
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
