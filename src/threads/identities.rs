//! Which locks are alive, for the cells that they have claimed.
//!
//! An identity is the address of an entry, with that entry's count of lives above it. So it means
//! the same to every copy of the crate, and never recurs: an entry whose count has run out is not
//! used again.

use std::ptr;

use crate::atomics::{AcqRel, Acquire, AtomicPtr, AtomicU64, Bits, Relaxed, Release, const_fn};
use crate::storage::{Blank, Shelves};

const LIFE_SHIFT: u32 = 48;
const LAST_LIFE: u64 = (1 << (u64::BITS - LIFE_SHIFT)) - 3;

/// How many entries a new identity tries before it makes the table longer.
const PROBES: u64 = 8;

#[derive(Default)]
struct Entry {
    /// Odd during a life. The store that ends one pairs with the load in `is_alive`, and hands the
    /// lock's cells over.
    life: AtomicU64,
    table: AtomicPtr<()>,
}

// SAFETY: zero and null.
unsafe impl Blank for Entry {}

/// One lock, for as long as it lives.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Identity(Bits);

impl Identity {
    fn new(entry: &Entry, life: u64) -> Self {
        let address = Bits::of_pointer(entry);
        assert!(
            address.number() >> LIFE_SHIFT == 0,
            "seniorobj needs addresses that fit in 48 bits"
        );
        Self(address.map_address(|address| life << LIFE_SHIFT | address))
    }

    /// # Safety
    ///
    /// `bits` came from [`Identity::bits`], in a domain that is still there.
    pub(crate) unsafe fn from_bits(bits: Bits) -> Self {
        Self(bits)
    }

    /// Never zero or one.
    pub(crate) fn bits(self) -> Bits {
        self.0
    }

    fn entry(&self) -> &Entry {
        // SAFETY: entries live as long as their domain.
        unsafe { &*self.0.map_address(|bits| bits & ((1 << LIFE_SHIFT) - 1)).pointer() }
    }

    fn life(self) -> u64 {
        self.0.number() >> LIFE_SHIFT
    }

    pub(crate) fn is_alive(self) -> bool {
        self.entry().life.load(Acquire) == self.life()
    }

    pub(crate) fn end(self) {
        self.entry().life.store(self.life() + 1, Release);
    }

    pub(crate) fn shares_domain_with(self, other: Self) -> bool {
        self.entry().table.load(Relaxed) == other.entry().table.load(Relaxed)
    }
}

pub(crate) struct Identities {
    entries: Shelves<Entry>,
    len: AtomicU64,
    requests: AtomicU64,
}

impl Identities {
    const_fn! {
        pub(super) fn new() -> Self {
            Self::on(Shelves::new())
        }
    }

    /// With static room for a thousand locks. There must be only one.
    #[cfg(not(seniorobj_loom))]
    pub(super) const fn in_statics() -> Self {
        Self::on(crate::storage::static_shelf![Entry; 1024])
    }

    const_fn! {
        fn on(entries: Shelves<Entry>) -> Self {
            Self { entries, len: AtomicU64::new(0), requests: AtomicU64::new(0) }
        }
    }

    pub(crate) fn begin(&self) -> Identity {
        let len = self.len.load(Relaxed);
        let first_probe = self.requests.fetch_add(PROBES, Relaxed);
        let scattered = |probe: u64| (probe.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % len;
        let mut probes = (first_probe..).take(PROBES.min(len) as usize).map(scattered);
        probes.find_map(|index| self.try_revive(index)).unwrap_or_else(|| {
            let index = self.len.fetch_add(1, Relaxed);
            assert!(index < 1 << 31, "too many objects are alive");
            let entry = self.entries.at(index as usize);
            entry.table.store(ptr::from_ref(self).cast_mut().cast(), Relaxed);
            entry.life.store(1, Release);
            Identity::new(entry, 1)
        })
    }

    /// A count of zero belongs to whoever is adding that entry.
    fn try_revive(&self, index: u64) -> Option<Identity> {
        let entry = self.entries.get(index as usize)?;
        let life = entry.life.load(Relaxed);
        let is_free = life != 0 && life % 2 == 0 && life < LAST_LIFE;
        let won = is_free && entry.life.compare_exchange(life, life + 1, AcqRel, Relaxed).is_ok();
        won.then(|| Identity::new(entry, life + 1))
    }
}
