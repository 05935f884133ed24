//! What a call does between two tries.

use super::OwnerWord;
use crate::atomics::spin;
use crate::stamp::Stamp;

/// How many pause instructions a call spins for between its tries.
#[derive(Clone, Copy, Debug)]
pub struct Backoff {
    /// Before its second try, its third, and each later one.
    pub spins: [u8; 3],
    /// Once more, if one rival was committing back to back meanwhile. Handing over the cache lines
    /// costs as much as dozens of such commits, so short spins would only slow both threads.
    pub behind_streak: u16,
}

impl Backoff {
    /// The first spin is short, to find out soon whether the holder runs. The others are long, since
    /// each look costs it the lock's cache line.
    pub const DEFAULT: Self = Self::of([32, 255, 255]);

    /// Just these spins.
    pub const fn of(spins: [u8; 3]) -> Self {
        Self { spins, behind_streak: 0 }
    }
}

/// A lock that has not moved in so many pauses is held by a thread that is not running. Over fewer,
/// the holder may only be waiting for a cache line.
const STALL: u32 = 32;

/// A streak has at least this many commits, and one for every two pauses.
const SHORTEST_STREAK: u8 = 8;

/// One call's spins.
pub(super) struct Spinner {
    backoff: Backoff,
    last_seen: Stamp,
    still_for: u32,
}

impl Spinner {
    #[inline]
    pub(super) fn new(backoff: Backoff) -> Self {
        Self { backoff, last_seen: Stamp::NONE, still_for: 0 }
    }

    /// Spins, and says whether the lock has stalled.
    #[cold]
    pub(super) fn finds_stall(&mut self, owner: &OwnerWord) -> bool {
        let [pauses, next, later] = self.backoff.spins;
        self.backoff.spins = [next, later, later];
        let before = owner.stamp();
        spin(pauses.into());
        let after = owner.stamp();
        let streak = u64::from(SHORTEST_STREAK.max(pauses / 2));
        if pauses >= SHORTEST_STREAK && after.drawn_since(before) >= streak {
            spin(std::mem::take(&mut self.backoff.behind_streak));
        }
        let earlier = if before == self.last_seen { self.still_for } else { 0 };
        self.still_for = if after == before { earlier + u32::from(pauses) } else { 0 };
        self.last_seen = after;
        self.still_for >= STALL
    }
}
