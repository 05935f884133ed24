use crate::atomics::{AcqRel, Acquire, AtomicU64, Relaxed, Release, const_fn};
use crate::storage::Segments;

/// An identity is an entry of the table in its low half, and in its high half that entry's life
/// count, which is odd. An entry whose count has run out is never used again.
const ENTRY_BITS: u32 = 32;
const LAST_LIFE: u64 = (1 << (u64::BITS - ENTRY_BITS)) - 3;

/// How many entries a new identity tries before it makes the table longer.
const PROBES: u64 = 8;

/// Which identities are alive.
pub(crate) struct Identities {
    /// A lock's last store here pairs with the load in `is_alive`, and hands its cells over.
    lives: Segments<AtomicU64>,
    len: AtomicU64,
    requests: AtomicU64,
}

impl Identities {
    const_fn! {
        pub(crate) fn new() -> Self {
            Self { lives: Segments::new(), len: AtomicU64::new(0), requests: AtomicU64::new(0) }
        }
    }

    pub(crate) fn begin(&self) -> u64 {
        let len = self.len.load(Relaxed);
        let first_probe = self.requests.fetch_add(PROBES, Relaxed);
        let scattered = |probe: u64| (probe.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % len;
        let mut probes = (first_probe..).take(PROBES.min(len) as usize).map(scattered);
        probes.find_map(|entry| self.try_revive(entry)).unwrap_or_else(|| {
            let entry = self.len.fetch_add(1, Relaxed);
            assert!(entry < 1 << ENTRY_BITS, "too many objects are alive");
            self.lives.at(entry as usize).store(1, Release);
            1 << ENTRY_BITS | entry
        })
    }

    /// A count of zero belongs to whoever is adding that entry.
    fn try_revive(&self, entry: u64) -> Option<u64> {
        let count = self.lives.get(entry as usize)?;
        let life = count.load(Relaxed);
        let is_free = life != 0 && life % 2 == 0 && life < LAST_LIFE;
        let won = is_free && count.compare_exchange(life, life + 1, AcqRel, Relaxed).is_ok();
        won.then_some((life + 1) << ENTRY_BITS | entry)
    }

    fn count(&self, identity: u64) -> &AtomicU64 {
        self.lives.at(identity as u32 as usize)
    }

    pub(crate) fn is_alive(&self, identity: u64) -> bool {
        self.count(identity).load(Acquire) == identity >> ENTRY_BITS
    }

    pub(crate) fn end(&self, identity: u64) {
        self.count(identity).store((identity >> ENTRY_BITS) + 1, Release);
    }
}
