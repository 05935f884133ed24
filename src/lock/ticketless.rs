//! The fast path: plan against an idle lock, and commit if nobody has asked for it.
//!
//! A try reads the owner before the candidate. So after a ticketed call has published, only tries
//! that read the current generation can still commit, and only one of them does. That is the
//! stale installation which the paper already charges.

use super::backoff::Spinner;
use super::candidate::Backend;
use super::hook::with_backend;
use super::{Board, Call, Effort, RawLock, RawTx, Stale};
use crate::atomics::SeqCst;

impl<'s, S> Call<'s, S> {
    /// One try, if the lock's patience allows any. The error is the number of tries used up: none
    /// if a brief run declined, since that is no sign of contention. It fills a word, because the
    /// compiler would cut a result into pieces around a smaller one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_once<R>(
        &self,
        effort: Effort,
        thunk: &mut impl FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Result<R, usize> {
        if self.lock.patience.0 == 0 {
            return Err(0);
        }
        let seen = self.lock.owner.read_idle().ok_or(1_usize)?;
        let (mut tx, account) = self.begin(seen, |own| own);
        tx.effort = effort;
        let Ok(result) = (*thunk)(self.state, &mut tx) else {
            return Err(usize::from(tx.effort != Effort::Declined));
        };
        // Every load was validated, so a thunk that changed nothing is complete already.
        let writes = !tx.changed_nothing();
        if writes && self.lock.board.candidate.load(SeqCst) != Board::EMPTY {
            // Looking into it takes a call, which would cost a brief run its registers.
            if effort == Effort::Brief {
                return Err(0);
            }
            if self.lock.has_candidate() {
                return Err(1);
            }
        }
        if writes && !tx.commit() {
            return Err(1);
        }
        if let Some(account) = account {
            account.keep(writes);
        }
        Ok(result)
    }

    /// The tries that patience allows after `failed` of them, with a bounded spin after each.
    #[inline]
    pub(crate) fn tries<R>(
        &self,
        failed: usize,
        mut thunk: impl FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Option<R> {
        let mut spinner = Spinner::new(self.lock.backoff);
        for failed in failed..usize::from(self.lock.patience.0) {
            // Whoever has stalled in the way needs help.
            let is_last = failed > 0 && spinner.finds_stall(&self.lock.owner);
            let result = self.try_once(Effort::Full, &mut thunk).ok();
            if result.is_some() || is_last {
                return result;
            }
        }
        None
    }
}

impl RawLock {
    /// Whether a ticketless try must stand back for a published call.
    #[cold]
    fn has_candidate(&self) -> bool {
        with_backend!(self, |backend| backend.is_wanted())
    }
}
