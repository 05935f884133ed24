//! The fast path: plan against an idle lock, and commit if nobody has asked for it.
//!
//! A try reads the owner before the candidate. So after a ticketed call has published, only tries
//! that read the current generation can still commit, and only one of them does. That is the
//! stale installation which the paper already charges.

use super::{Call, RawLock, RawTx, Stale};
use crate::sync::spin;

/// Pauses before the second try. Each later spin doubles, up to the limit.
const FIRST_SPIN: u32 = 32;
const SPIN_DOUBLINGS: u8 = 2;

impl<'s, S> Call<'s, S> {
    /// One try, if the lock's patience allows any.
    #[inline(always)]
    pub(crate) fn try_once<R>(
        &self,
        thunk: impl FnOnce(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Option<R> {
        if self.lock.patience.0 == 0 {
            return None;
        }
        let mut tx = RawTx::new(self.lock, self.record, self.lock.owner.read_idle()?);
        let _undo = self.undo_unless_committed();
        let result = self
            .plan(
                #[inline(always)]
                || thunk(self.state, &mut tx),
            )
            .ok()?;
        // Every load was validated, so a thunk that changed nothing is complete already.
        let complete = tx.changed_nothing() || (!self.lock.board.is_wanted() && self.commit(tx));
        complete.then_some(result)
    }

    /// The tries that patience allows after `failed` of them, with a bounded spin after each.
    #[inline]
    pub(crate) fn tries<R>(
        &self,
        failed: u8,
        mut thunk: impl FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Option<R> {
        for failed in failed..self.lock.patience.0 {
            // If the lock stood still, whoever is in the way is not running, and needs help.
            let is_last = failed > 0 && self.lock.stands_still(failed - 1);
            let result = self.try_once(&mut thunk);
            if result.is_some() || is_last {
                return result;
            }
        }
        None
    }
}

impl RawLock {
    /// Backs off, and says whether nothing was committed meanwhile.
    #[cold]
    fn stands_still(&self, earlier_spins: u8) -> bool {
        let before = self.owner.stamp();
        spin(FIRST_SPIN << earlier_spins.min(SPIN_DOUBLINGS));
        self.owner.stamp() == before
    }
}
