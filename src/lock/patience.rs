/// How many times a call tries for an idle lock before it takes a ticket.
///
/// A try that succeeds costs a fraction of a ticketed call, and the short spin between tries lets
/// one thread keep the lock's cache line for a burst of calls. So more patience gives more
/// throughput under contention, and less gives a shorter tail. Every setting is wait-free: tries
/// and spins are bounded, and a call that sees the lock stand still soon stops trying.
///
/// ```
/// use seniorobj::{Patience, SeniorObj, TxCell};
///
/// let counter = SeniorObj::new(TxCell::new(0_u32)).with_patience(Patience::tries(2));
/// assert_eq!(counter.apply(|count, tx| tx.update(count, |n| n + 1)), 1);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Patience(pub(super) u8);

impl Patience {
    /// Every call takes a ticket at once, as in the plain algorithm.
    ///
    /// ```
    /// assert_eq!(seniorobj::Patience::ZERO, seniorobj::Patience::tries(0));
    /// ```
    pub const ZERO: Self = Self(0);

    /// What objects start with. Its value may change from release to release.
    ///
    /// ```
    /// assert_eq!(seniorobj::Patience::DEFAULT, seniorobj::Patience::default());
    /// ```
    // From the `tries` section of the tail benchmark: more only lengthen the slowest calls, and with
    // two, a busy queue's threads keep each other on the ticketed path.
    pub const DEFAULT: Self = Self(4);

    /// At most this many tries without a ticket.
    ///
    /// ```
    /// assert!(seniorobj::Patience::tries(1) > seniorobj::Patience::ZERO);
    /// ```
    pub const fn tries(tries: u8) -> Self {
        Self(tries)
    }
}

impl Default for Patience {
    fn default() -> Self {
        Self::DEFAULT
    }
}
