//! What the two ends of a queue know of each other.
//!
//! Each end may have a lock of its own. A run then sees its own end stand still and the other move
//! on, so what it reads of the other is only a lower bound by the time it commits.

use std::sync::atomic::Ordering::SeqCst;

use seniorobj::Stale;
use seniorobj::internal::{AtomicU64, Bits, RawTx, Register, View, Word};

/// A number that only one end of a queue sets, and that the other may look at.
pub(crate) trait End: Register {
    /// As of that end's latest commit.
    fn committed<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale>;

    /// The same, but only once the stores of that commit can be seen.
    fn settled<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale>;
}

/// An end that shares its lock with the other.
impl End for Word {
    #[inline]
    fn committed<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        self.get(tx)
    }

    #[inline]
    fn settled<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        self.get(tx)
    }
}

/// How far a tail may go without another look at the head.
pub(super) struct Limit(Word);

impl Limit {
    pub(super) const fn new() -> Self {
        Self(Word::new(0))
    }

    /// Whether `position` is known to have room. A limit that once held always will, so this need
    /// not be validated.
    #[inline]
    pub(super) fn allows(&self, position: u64) -> bool {
        position < self.0.applied()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn raise<'s>(&'s self, tx: &mut RawTx<'s>, limit: u64) {
        self.0.set_bits(tx, Bits::of_number(limit));
    }
}

/// Counts the calls that are in some state.
///
/// Every access is sequentially consistent. Its partners are the owner words: a call enters and
/// then runs its thunk, a rival's run begins and then looks here, and one of them sees the other.
pub(crate) struct Presence(AtomicU64);

impl Presence {
    pub(crate) const fn new() -> Self {
        Self(AtomicU64::new(0))
    }

    /// Counts the caller for as long as `call` takes.
    #[inline]
    pub(crate) fn during<R>(&self, call: impl FnOnce() -> R) -> R {
        self.0.fetch_add(1, SeqCst);
        let result = call();
        self.0.fetch_sub(1, SeqCst);
        result
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.load(SeqCst) == 0
    }
}

/// The batch pops under way that may find fewer items than they want.
///
/// Such a pop takes effect when it finds the next slot empty, which is before its commit moves the
/// head. In between, no call may report on the old head.
pub(crate) struct Drains(Presence);

impl Drains {
    pub(super) const fn new() -> Self {
        Self(Presence::new())
    }

    /// Counts the caller as one for as long as `pop` takes.
    pub(crate) fn during<R>(&self, pop: impl FnOnce() -> R) -> R {
        self.0.during(pop)
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Ends a run that has only looked at the head. Any drain that it missed will start again.
    #[inline]
    pub(crate) fn overtake(&self, tx: &mut RawTx<'_>) -> Result<(), Stale> {
        if !self.is_empty() {
            tx.commit_anyway();
        }
        // One may have committed and left since the run's last load.
        tx.confirm()
    }
}
