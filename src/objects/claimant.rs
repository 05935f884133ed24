//! What a lock knows about the public cells that it uses.

use crate::atomics::{Acquire, AtomicBits, AtomicU64, Bits, Relaxed, Release, const_fn};
use crate::cells::Word;
use crate::protection::Era;
use crate::threads::{Domain, Identity};

pub(crate) struct Claimant {
    /// Zero until the lock first claims a cell. The CAS pairs with the load in `identity`.
    identity: AtomicBits,
    /// A box that was born up to this era may have had an older one swapped into it.
    pub(super) last_swap: Word,
    /// Set once it has boxes whose births are by another domain's clock. The store comes before the
    /// claim of their cell, which publishes it.
    has_foreign_boxes: AtomicU64,
}

impl Claimant {
    const_fn! {
        pub(super) fn new() -> Self {
            Self {
                identity: AtomicBits::new(Bits::ZERO),
                last_swap: Word::new(0),
                has_foreign_boxes: AtomicU64::new(0),
            }
        }
    }

    /// Only for comparison with a cell's owner.
    #[inline]
    pub(super) fn identity_bits(&self) -> Bits {
        self.identity.load(Relaxed)
    }

    pub(super) fn identity(&self, domain: &Domain) -> Identity {
        if self.identity.load(Acquire) == Bits::ZERO {
            let mine = domain.identities.begin();
            if !self.identity.swap_if(Bits::ZERO, mine.bits()) {
                mine.end();
            }
        }
        // SAFETY: it is set now, in the lock's own domain.
        unsafe { Identity::from_bits(self.identity.load(Acquire)) }
    }

    pub(super) fn distrust_births(&self) {
        self.has_foreign_boxes.store(1, Release);
    }

    /// A box born up to this era must count as alive from the start.
    pub(super) fn latest_untrusted_birth(&self) -> Era {
        match self.has_foreign_boxes.load(Acquire) {
            0 => Era(self.last_swap.applied()),
            _ => Era::NEVER,
        }
    }
}

impl Drop for Claimant {
    fn drop(&mut self) {
        let identity = self.identity.load(Relaxed);
        if identity != Bits::ZERO {
            // SAFETY: it is set, in the lock's own domain.
            unsafe { Identity::from_bits(identity) }.end();
        }
    }
}
