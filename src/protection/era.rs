use crate::atomics::SeqCst;
use crate::threads::Domain;

/// A reading of a domain's clock, which has 64 bits and moves only when something is held up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Era(pub(crate) u64);

impl Era {
    /// Before every reading.
    pub(crate) const DAWN: Self = Self(0);

    /// After every reading.
    pub(crate) const NEVER: Self = Self(u64::MAX);

    #[inline]
    pub(crate) fn now(domain: &Domain) -> Self {
        Self(domain.clock.load(SeqCst))
    }

    /// Moves the clock past this era, unless it has moved.
    pub(crate) fn end(self, domain: &Domain) {
        let _ = domain.clock.compare_exchange(self.0, self.0 + 1, SeqCst, SeqCst);
    }
}
