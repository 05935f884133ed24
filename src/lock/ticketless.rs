//! The fast path: plan against an idle lock, and commit if nobody has asked for it.
//!
//! A try reads the owner before the candidate. So after a ticketed call has published, only tries
//! that read the current generation can still commit, and only one of them does. That is the
//! stale installation which the paper already charges.

use super::{Call, Effort, RawLock, RawTx, Stale};
use crate::sync::spin;

/// Pauses before the second try. Each later spin doubles, up to the limit.
const FIRST_SPIN: u32 = 32;
const SPIN_DOUBLINGS: u8 = 2;

impl<'s, S> Call<'s, S> {
    /// One try, if the lock's patience allows any. The error is the number of tries used up: none
    /// if a brief run declined, since that is no sign of contention.
    #[inline(always)]
    pub(crate) fn try_once<R>(
        &self,
        effort: Effort,
        thunk: &mut impl FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Result<R, u8> {
        if self.lock.patience.0 == 0 {
            return Err(0);
        }
        let mut tx = RawTx::new(self.lock, self.record, self.lock.owner.read_idle().ok_or(1)?);
        tx.effort = effort;
        let Ok(result) = self.plan(
            #[inline(always)]
            || (*thunk)(self.state, &mut tx),
        ) else {
            return Err(u8::from(tx.effort != Effort::Declined));
        };
        // Every load was validated, so a thunk that changed nothing is complete already.
        let complete = tx.changed_nothing() || (!self.lock.board.is_wanted() && self.commit(tx));
        if complete { Ok(result) } else { Err(1) }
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
            let result = self.try_once(Effort::Full, &mut thunk).ok();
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
