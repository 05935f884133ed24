//! The first turn of Algorithm 1 for a call that found nobody before it, on a plain object.
//!
//! Such a call is its own candidate and has its thunk in hand, so the turn is straight code. It is
//! published like any other, and wherever this gives up, the loop takes over.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::algorithm::Owner;
use super::candidate::Backend;
use super::event::{Event, note};
use super::thunk::{self, Panic};
use super::{Call, Descriptor, Effort, RawTx, Stale};
use crate::atomics::Stamped;

/// How far the turn got.
pub(super) enum Turn<R> {
    /// The call is done, with this result.
    Won(R),
    /// With the tenure and the payload, if its thunk panicked.
    Unfinished(Option<(Stamped, Panic)>),
}

impl<'s, S> Call<'s, S> {
    #[inline]
    pub(super) fn unopposed_turn<R>(
        &self,
        candidate: &(impl Backend + ?Sized),
        own: Descriptor,
        thunk: impl FnOnce(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Turn<R> {
        candidate.min_update(own);
        // The handshake, as in the loop: the owner before the done test.
        let (None, idle) = self.lock.read() else { return Turn::Unfinished(None) };
        if candidate.read().is_none_or(|_| own.is_done()) {
            return Turn::Unfinished(None);
        }
        let Some(tenure) = self.lock.install(own, idle) else { return Turn::Unfinished(None) };

        note(Event::Serving(own.stamp));
        let run = AssertUnwindSafe(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                let mut tx = RawTx::new(self.lock, self.record, tenure, None);
                tx.effort = Effort::Brief;
                let result = thunk(self.state, &mut tx).ok()?;
                thunk::plan_done_mark(own, &mut tx);
                tx.commit().then_some(result)
            },
        );
        let turn = match catch_unwind(run) {
            Ok(result) => result.map_or(Turn::Unfinished(None), Turn::Won),
            Err(panic) => Turn::Unfinished(Some((tenure, panic))),
        };
        note(Event::Served);
        turn
    }
}
