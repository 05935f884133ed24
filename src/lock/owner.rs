//! The owner word: a stamp, which is both the owner and the generation, and the object's root.
//!
//! The root is 64 bits of the object's state that change with the committing CAS at no extra
//! cost. Release is lazy: a log stays in the word after it has been applied and closed, and that
//! counts as idle. The next installation brings a new stamp, so the generation still advances.

use crate::atomics::{Acquire, AtomicU64, Bits, Release, Stamped, Wide, const_fn};
use crate::stamp::{Kind, Stamp};

/// The paper's `Owner`.
#[derive(Debug)]
#[repr(C)]
pub struct OwnerWord {
    word: Wide,
    /// A log that is known to be closed, so that most callers need not visit its record. A late
    /// writer may put an older one here, which costs the next caller a ticket. The store pairs
    /// with the load in `is_known_idle` and publishes the log's effects.
    closed: AtomicU64,
}

impl OwnerWord {
    const_fn! {
        pub(super) fn new() -> Self {
            let (word, closed) = (Wide::new(Bits::ZERO), AtomicU64::new(0));
            Self { word, closed }
        }
    }

    #[inline]
    pub(super) fn stamp(&self) -> Stamp {
        self.word.stamp()
    }

    /// The root as of the latest commit, whose other stores may still be on their way.
    #[inline]
    pub fn root(&self) -> u64 {
        self.word.value().number()
    }

    /// The root, if all the stores of its commit can be seen to have been applied.
    pub fn idle_root(&self) -> Option<u64> {
        self.read_idle().map(|seen| seen.value.number())
    }

    /// Both halves. They belong together if the stamp is seen again later.
    #[inline]
    pub(super) fn halves(&self) -> Stamped {
        let stamp = self.word.stamp();
        Stamped { stamp, value: self.word.value() }
    }

    #[inline]
    pub(super) fn is_known_idle(&self, stamp: Stamp) -> bool {
        stamp.kind() == Kind::Root || self.closed.load(Acquire) == stamp.bits()
    }

    /// The word, if the lock can be seen to be idle from the lock alone.
    #[inline]
    pub(super) fn read_idle(&self) -> Option<Stamped> {
        let seen = self.halves();
        (self.is_known_idle(seen.stamp) && self.stamp() == seen.stamp).then_some(seen)
    }

    #[inline]
    pub(super) fn commit(&self, seen: Stamped, new: Stamped) -> bool {
        self.word.swap_if(seen, new)
    }

    #[inline]
    pub(super) fn note_closed(&self, log: Stamp) {
        self.closed.store(log.bits(), Release);
    }
}
