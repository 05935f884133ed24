//! Keeps each public cell to one lock.
//!
//! Two locks that changed one cell would each miss the other's commits. So the first lock to use
//! a cell writes its identity there, and every other lock is refused for as long as that one
//! lives. Addresses cannot serve as identities, because objects move.

use crate::lock::RawTx;
use crate::memory::Segments;
use crate::sync::{AcqRel, Acquire, AtomicU64, Relaxed, Release, const_fn};
use crate::thread::domain;
use crate::tx::Tx;

/// An identity is an entry of the table in its low half, and in its high half that entry's life
/// count, which is odd. An entry whose count has run out is never used again.
const ENTRY_BITS: u32 = 32;
const LAST_LIFE: u64 = (1 << (u64::BITS - ENTRY_BITS)) - 3;

/// How many entries a new identity tries before it makes the table longer.
const PROBES: u64 = 8;

/// Neither is an identity, and they differ so that a new lock does not match a new cell.
const NO_IDENTITY: u64 = 0;
const UNCLAIMED: u64 = 1;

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

    fn begin(&self) -> u64 {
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

    fn is_alive(&self, identity: u64) -> bool {
        self.count(identity).load(Acquire) == identity >> ENTRY_BITS
    }

    fn end(&self, identity: u64) {
        self.count(identity).store((identity >> ENTRY_BITS) + 1, Release);
    }
}

/// A lock's identity, taken when it first claims a cell.
#[derive(Debug)]
pub(crate) struct Identity(AtomicU64);

impl Identity {
    const_fn! {
        pub(crate) fn new() -> Self {
            Self(AtomicU64::new(NO_IDENTITY))
        }
    }

    /// The CAS pairs with the load, and publishes the table entry.
    fn get(&self) -> u64 {
        let known = self.0.load(Acquire);
        if known != NO_IDENTITY {
            return known;
        }
        let mine = domain().identities.begin();
        match self.0.compare_exchange(NO_IDENTITY, mine, AcqRel, Acquire) {
            Ok(_) => mine,
            Err(winner) => {
                domain().identities.end(mine);
                winner
            }
        }
    }
}

impl Drop for Identity {
    fn drop(&mut self) {
        let identity = self.0.load(Relaxed);
        if identity != NO_IDENTITY {
            domain().identities.end(identity);
        }
    }
}

/// Bare cells that only one lock at a time may use.
#[derive(Debug)]
pub struct Claimed<C> {
    cells: C,
    /// The CAS in `claim` pairs with the loads of it, and passes on what `is_alive` acquired.
    owner: AtomicU64,
}

impl<C> Claimed<C> {
    const_fn! {
        /// Cells that nobody has claimed.
        pub fn new(cells: C) -> Self {
            Self { cells, owner: AtomicU64::new(UNCLAIMED) }
        }
    }

    /// The cells and the bare run, or a panic if the cells are another lock's.
    ///
    /// # Safety
    ///
    /// The run is used only on these cells and those they own, and never on the [`super::Root`].
    /// It never returns a box to a [`super::SlimLink`].
    #[inline]
    pub unsafe fn enter<'s, 't>(&'s self, tx: &'t mut Tx<'s>) -> (&'s C, &'t mut RawTx<'s>) {
        let tx = tx.raw();
        if self.owner.load(Acquire) != tx.lock.identity.0.load(Relaxed) {
            claim(&self.owner, &tx.lock.identity);
        }
        (&self.cells, tx)
    }

    /// The cells, while no call can be under way.
    pub fn get_exclusive(&mut self) -> &mut C {
        &mut self.cells
    }
}

#[cold]
fn claim(owner: &AtomicU64, identity: &Identity) {
    let mine = identity.get();
    let mut current = owner.load(Acquire);
    if current == UNCLAIMED || !domain().identities.is_alive(current) {
        let swapped = owner.compare_exchange(current, mine, AcqRel, Acquire);
        current = swapped.map_or_else(|winner| winner, |_| mine);
    }
    assert!(current == mine, "this cell belongs to another object, which is still alive");
}
