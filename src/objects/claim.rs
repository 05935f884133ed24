//! Keeps each public cell to one lock.
//!
//! Two locks that changed one cell would each miss the other's commits. So the first lock to use
//! a cell writes its identity there, and every other lock is refused for as long as that one
//! lives. Addresses cannot serve as identities, because objects move.

use super::Tx;
use crate::atomics::{AcqRel, Acquire, AtomicU64, Relaxed, const_fn};
use crate::lock::{Identity, RawTx};
use crate::threads::Home;

/// No identity, and not what a lock without one has.
const UNCLAIMED: u64 = 1;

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
    /// The run is used only on these cells and those they own, and never on the [`Root`](crate::cells::Root).
    /// It never returns a box to a [`SlimLink`](crate::cells::SlimLink).
    #[inline]
    pub unsafe fn enter<'s, 't>(&'s self, tx: &'t mut Tx<'s>) -> (&'s C, &'t mut RawTx<'s>) {
        let tx = tx.raw();
        if self.owner.load(Acquire) != tx.lock.owner.identity.0.load(Relaxed) {
            claim(&self.owner, &tx.lock.owner.identity);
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
    if current == UNCLAIMED || !Home::here().domain().identities.is_alive(current) {
        let swapped = owner.compare_exchange(current, mine, AcqRel, Acquire);
        current = swapped.map_or_else(|winner| winner, |_| mine);
    }
    assert!(current == mine, "this cell belongs to another object, which is still alive");
}
