//! The owner word: a stamp, which is both the owner and the generation, and the object's root.
//!
//! The root is 64 bits of the object's state that change with the committing CAS at no extra
//! cost. Release is lazy: a log stays in the word after it has been applied and closed, and that
//! counts as idle. The next installation brings a new stamp, so the generation still advances.

use super::Descriptor;
use crate::algorithm::Owner;
use crate::stamp::{Kind, Stamp};
use crate::sync::{Acquire, AtomicU64, Release, Stamped, Wide, const_fn};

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
            Self { word: Wide::new(0), closed: AtomicU64::new(0) }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn stamp(&self) -> Stamp {
        self.word.stamp()
    }

    /// The root as of the latest commit, whose other stores may still be on their way.
    #[inline]
    pub fn root(&self) -> u64 {
        self.word.value()
    }

    /// Both halves. They belong together if the stamp is seen again later.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn halves(&self) -> Stamped {
        let stamp = self.word.stamp();
        Stamped { stamp, value: self.word.value() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_known_idle(&self, stamp: Stamp) -> bool {
        stamp.kind() == Kind::Root || self.closed.load(Acquire) == stamp.bits()
    }

    /// The word, if the lock can be seen to be idle from the lock alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_idle(&self) -> Option<Stamped> {
        let seen = self.halves();
        (self.is_known_idle(seen.stamp) && self.stamp() == seen.stamp).then_some(seen)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn commit(&self, seen: Stamped, new: Stamped) -> bool {
        self.word.swap_if(seen, new)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_closed(&self, log: Stamp) {
        self.closed.store(log.bits(), Release);
    }
}

impl Owner<Descriptor> for OwnerWord {
    type Generation = Stamped;

    fn read(&self) -> (Option<Descriptor>, Stamped) {
        let seen = self.halves();
        let owner = (!self.is_known_idle(seen.stamp)).then(|| Descriptor::installed(seen.stamp));
        (owner.filter(|x| !(x.is_log() && x.is_done())), seen)
    }

    fn holds(&self, x: Descriptor, _: Stamped) -> bool {
        self.stamp() == x.stamp
    }

    fn install(&self, x: Descriptor, idle: Stamped) -> Option<Stamped> {
        let tenure = Stamped { stamp: x.stamp, ..idle };
        self.word.swap_if(idle, tenure).then_some(tenure)
    }

    /// Nothing to do: serving ends by closing the log, and a closed log reads as idle.
    fn release(&self, _: Descriptor, _: Stamped) {}
}
