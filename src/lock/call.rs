//! What both paths share: who is calling which object.

use super::ledger::Account;
use super::{Ledger, RawLock, RawTx};
use crate::atomics::Stamped;
use crate::protection::Area;
use crate::records::Record;

/// One call under way.
pub(crate) struct Call<'s, S> {
    pub(super) lock: &'s RawLock,
    pub(super) state: &'s S,
    pub(super) record: &'static Record,
    /// Absent if the object is plain: its thunks neither own boxes nor run user code.
    pub(super) ledger: Option<&'s Ledger>,
}

impl<'s, S> Call<'s, S> {
    /// # Safety
    ///
    /// The caller holds `record`, which is of the lock's domain. All calls on `lock` pass the same
    /// state, and either no ledger or one of the same collection. Without, no thunk on the lock
    /// allocates, retires or follows a link.
    #[inline]
    pub(crate) unsafe fn new(
        lock: &'s RawLock,
        state: &'s S,
        record: &'static Record,
        ledger: Option<&'s Ledger>,
    ) -> Self {
        Self { lock, state, record, ledger }
    }

    /// Begins a run against `seen`. The account must be kept if the run counts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(
        &self,
        seen: Stamped,
        reach: fn(Area) -> Area,
    ) -> (RawTx<'s>, Option<Account<'s>>) {
        (RawTx::new(self.lock, self.record, seen, self.ledger), self.reserve(reach))
    }

    /// Protects what `reach` makes of the caller's own area.
    #[inline]
    pub(super) fn reserve(&self, reach: fn(Area) -> Area) -> Option<Account<'s>> {
        let ledger = self.ledger?;
        Some(ledger.open(self.record, reach(ledger.area.get())))
    }
}
