//! Keeps each public cell to one lock.
//!
//! Two locks that changed one cell would each miss the other's commits. So the first lock to use
//! a cell writes its identity there, and every other lock is refused for as long as that one
//! lives. Addresses cannot serve as identities, because objects move.

use super::Tx;
use crate::atomics::{Acquire, AtomicBits, Bits, Stamped, Wide, const_fn};
use crate::lock::RawTx;
use crate::protection::Era;
use crate::stamp::Stamp;
use crate::threads::Identity;

/// No identity, and not what a lock without one has.
const UNCLAIMED: Bits = Bits::of_number(1);

/// Which lock may use a cell. The CAS in `take` pairs with the loads, and passes on what `is_alive`
/// acquired.
#[derive(Debug)]
pub(super) struct Claim(AtomicBits);

impl Claim {
    const_fn! {
        pub(super) fn new() -> Self {
            Self(AtomicBits::new(UNCLAIMED))
        }
    }

    /// Panics if the cell is another lock's.
    #[inline]
    pub(super) fn assert_for(&self, tx: &Tx<'_>) {
        if self.0.load(Acquire) != tx.claimant.identity_bits() {
            self.take(tx, || ());
        }
    }

    #[cold]
    fn take(&self, tx: &Tx<'_>, if_foreign: impl FnOnce()) -> Identity {
        let (mine, current) = (tx.claimant.identity(tx.domain()), self.0.load(Acquire));
        // SAFETY: it holds nothing else. A cell does not outlive the copy of the crate that claimed it.
        let owner = (current != UNCLAIMED).then(|| unsafe { Identity::from_bits(current) });
        if !owner.is_some_and(Identity::is_alive) {
            if owner.is_some_and(|owner| !owner.shares_domain_with(mine)) {
                if_foreign();
            }
            self.0.swap_if(current, mine.bits());
        }
        assert!(
            self.0.load(Acquire) == mine.bits(),
            "this cell belongs to another object, which is still alive"
        );
        mine
    }
}

/// Bare cells that own boxes, and that only one lock at a time may use.
///
/// The boxes that they have when they are claimed came there outside that lock's runs, perhaps after
/// a run began. So the claim is dated, and a run that enters extends its reservation to that date.
#[derive(Debug)]
pub struct Claimed<C> {
    cells: C,
    claim: Claim,
    /// The era of the claim. Its version is the claimant's identity, which never recurs either.
    date: Wide,
}

impl<C> Claimed<C> {
    const_fn! {
        /// Cells that nobody has claimed.
        pub fn new(cells: C) -> Self {
            Self { cells, claim: Claim::new(), date: Wide::new(Bits::ZERO) }
        }
    }

    /// The cells and the bare run, or a panic if the cells are another lock's.
    ///
    /// # Safety
    ///
    /// The run is used only on these cells and those they own, and never on the
    /// [`Root`](crate::cells::Root). It never returns a box to a slim link, and boxes only values that
    /// are `Send + Sync + 'static`.
    #[inline]
    pub unsafe fn enter<'s, 't>(&'s self, tx: &'t mut Tx<'s>) -> (&'s C, &'t mut RawTx<'s>) {
        tx.youngest_opened = Era::NEVER;
        // SAFETY: passed on to the caller.
        unsafe { self.enter_unopened(tx) }
    }

    /// The same for a caller that shows the closure a box's contents only through [`Tx::open`].
    ///
    /// # Safety
    ///
    /// As for `enter`.
    #[inline]
    pub(super) unsafe fn enter_unopened<'s, 't>(
        &'s self,
        tx: &'t mut Tx<'s>,
    ) -> (&'s C, &'t mut RawTx<'s>) {
        let dated_by = self.date.stamp();
        if dated_by == Stamp::NONE || dated_by.bits() != tx.claimant.identity_bits().number() {
            self.take(tx);
        }
        let raw = tx.raw();
        raw.ledger().cover(self.era());
        (&self.cells, raw)
    }

    /// The date of the present claim, for a run that has entered.
    #[inline]
    pub(super) fn era(&self) -> Era {
        Era(self.date.value().number())
    }

    #[cold]
    fn take(&self, tx: &Tx<'_>) {
        let mine = self.claim.take(tx, || tx.claimant.distrust_births());
        let stamp = Stamp::from_bits(mine.bits().number());
        let seen = Stamped { stamp: self.date.stamp(), value: self.date.value() };
        // Only this lock's runs get here now, so if the CAS fails one of them has dated it.
        if seen.stamp != stamp {
            self.date
                .swap_if(seen, Stamped { value: Bits::of_number(Era::now(tx.domain()).0), stamp });
        }
    }

    /// The cells, while no call can be under way.
    pub fn get_exclusive(&mut self) -> &mut C {
        &mut self.cells
    }
}
