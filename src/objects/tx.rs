use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{fmt, ptr};

use crate::lock::{RawTx, Stale};
use crate::storage::contain;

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
#[repr(transparent)]
pub struct Tx<'s>(RawTx<'s>);

impl<'s> Tx<'s> {
    #[inline]
    pub(crate) fn raw(&mut self) -> &mut RawTx<'s> {
        &mut self.0
    }

    /// Runs a user's closure, and believes nothing it says about having been overtaken.
    #[inline]
    pub(crate) fn run<R>(
        raw: &mut RawTx<'s>,
        closure: impl FnOnce(&mut Self) -> Result<R, Stale>,
    ) -> Result<R, Stale> {
        // SAFETY: `Tx` is a transparent wrapper.
        let tx = unsafe { &mut *ptr::from_mut(raw).cast::<Self>() };
        let outcome = catch_unwind(AssertUnwindSafe(|| closure(tx)));
        if let Err(stale) = raw.validate() {
            contain(|| drop(outcome));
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
