//! Bags of retired boxes, in an array behind a plain lock of its own. So any writer can take any
//! bag, and a frozen one keeps only those in its hands.

use crate::atomics::{Bits, Relaxed};
use crate::cells::{Parts, Register, Root, Word, run_plain};
use crate::lock::{RawLock, RawTx, Stale};
use crate::protection::Retired;
use crate::storage::Segments;
use crate::threads::Home;

pub(super) type Bag = Vec<Retired>;

pub(super) struct Waiting {
    lock: RawLock,
    /// Those below the length own their bags. The length is in the root.
    bags: Segments<Word>,
    /// Takers go round the array, so that bags which are put back do not hide the others. It is
    /// only a hint, and orders nothing.
    turn: crate::atomics::AtomicU64,
}

impl Waiting {
    pub(super) fn new(home: Home) -> Self {
        Self { lock: RawLock::new().at(home), bags: Segments::new(), turn: Default::default() }
    }

    /// How many bags there are.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.lock.owner.root() as usize
    }

    fn run<R: Copy>(
        &self,
        thunk: impl Copy + for<'s> Fn(&'s Segments<Word>, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> R {
        // SAFETY: both thunks below carry plain data, and use only this array and the root.
        unsafe { run_plain(Parts { lock: &self.lock, state: &self.bags }, thunk) }
    }

    pub(super) fn put(&self, bag: Bag) {
        let bag = Bits::of_pointer(Box::into_raw(Box::new(bag)));
        self.run(move |bags, tx| {
            let len = Root.get(tx)?;
            bags.at(len as usize).set_bits(tx, bag);
            Root.set(tx, len + 1);
            Ok(())
        });
    }

    pub(super) fn take(&self) -> Option<Bag> {
        let turn = (self.len() != 0).then(|| self.turn.fetch_add(1, Relaxed))?;
        let bag = self.run(move |bags, tx| {
            let Some(last) = Root.get(tx)?.checked_sub(1) else { return Ok(Bits::ZERO) };
            let (chosen, last_place) =
                (bags.at((turn % (last + 1)) as usize), bags.at(last as usize));
            let (bag, filler) = (chosen.bits(tx)?, last_place.bits(tx)?);
            chosen.set_bits(tx, filler);
            Root.set(tx, last);
            Ok(bag)
        });
        // SAFETY: `put` boxed it, and this call took it out.
        (bag != Bits::ZERO).then(|| *unsafe { Box::from_raw(bag.pointer()) })
    }

    /// Takes out every bag. The list must not be used afterwards.
    pub(super) fn dismantle(&mut self) -> impl Iterator<Item = Bag> {
        (0..self.len()).map(|index| {
            // SAFETY: `put` boxed it, and no call is under way.
            *unsafe { Box::from_raw(self.bags.at_exclusive(index).bits_exclusive().pointer()) }
        })
    }
}
