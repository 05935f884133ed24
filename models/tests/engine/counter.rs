//! A plain object that shows torn views, lost or repeated stores, and missing synchronisation.

use seniorobj::internal::testing::{Owner, RawLock};
use seniorobj::internal::{RawTx, Register, Root, Word, parts, run_plain};
use seniorobj::{Patience, SeniorObj, Stale};
use seniorobj_models::Probe;

pub const TICKETED: Patience = Patience::ZERO;
pub const ONE_TRY: Patience = Patience::tries(1);

const MAX_CALLS: usize = 4;

pub fn is_held<S>(object: &SeniorObj<S>) -> bool {
    parts(object).lock.read().0.is_some()
}

/// Makes an empty call if another holds the lock. That spares loom the runs in which nobody helps.
pub fn help<S>(object: &SeniorObj<S>) {
    if is_held(object) {
        // SAFETY: the thunk does nothing.
        unsafe { run_plain(parts(object), |_, _| Ok(())) };
    }
}

/// A count that is kept in the root and in each of `CELLS` cells.
pub struct Counter<const CELLS: usize> {
    object: SeniorObj<[Word; CELLS]>,
    /// One for each call of `add`, written before the call.
    gifts: [Probe; MAX_CALLS],
}

/// Cell `index` holds the count times this, so that no cell's value is right for another.
fn scale(index: usize) -> u64 {
    index as u64 + 2
}

/// Fails in any run that is shown a mixture of two states, even a run that would lose.
fn load<'s>(cells: &'s [Word], tx: &mut RawTx<'s>) -> Result<u64, Stale> {
    let root = Root.get(tx)?;
    for (index, cell) in cells.iter().enumerate() {
        assert_eq!(cell.get(tx)?, root * scale(index), "a torn view");
    }
    Ok(root)
}

impl<const CELLS: usize> Counter<CELLS> {
    pub fn new(patience: Patience) -> Self {
        let object = SeniorObj::new(std::array::from_fn(|_| Word::default()));
        Self { object: object.with_patience(patience), gifts: Default::default() }
    }

    pub fn lock(&self) -> &RawLock {
        parts(&self.object).lock
    }

    /// Sets bit `call` of the count, and returns the bits that were set before.
    pub fn add(&self, call: usize) -> u64 {
        self.gifts[call].write(1);
        // SAFETY: the thunk carries a number, and uses only this object's cells.
        self.receive_gifts(unsafe {
            run_plain(parts(&self.object), move |cells, tx| {
                let before = load(cells, tx)?;
                assert_eq!(before & 1 << call, 0, "a call ran after its own effect");
                let after = before | 1 << call;
                Root.set(tx, after);
                for (index, cell) in cells.iter().enumerate() {
                    cell.set(tx, after * scale(index));
                }
                Ok(before)
            })
        })
    }

    pub fn get(&self) -> u64 {
        // SAFETY: as in `add`.
        self.receive_gifts(unsafe { run_plain(parts(&self.object), |cells, tx| load(cells, tx)) })
    }

    /// As [`help`], with a call that reads the count.
    pub fn help(&self) {
        if is_held(&self.object) {
            self.get();
        }
    }

    /// Reads the root alone, so that no load validates it.
    pub fn root(&self) -> u64 {
        // SAFETY: as in `add`.
        unsafe { run_plain(parts(&self.object), |_, tx| Root.get(tx)) }
    }

    /// The root, if the lock is idle. This makes no call.
    pub fn root_if_idle(&self) -> Option<u64> {
        let word = parts(&self.object).lock;
        let (owner, seen) = word.read();
        // The root belongs to the stamp if a later read finds the same stamp.
        (owner.is_none() && word.read().1.stamp == seen.stamp).then_some(seen.value.number())
    }

    /// Checks, from outside the lock, that the cells have caught up with `root`.
    pub fn assert_applied(&self, root: u64) {
        for (index, cell) in parts(&self.object).state.iter().enumerate() {
            assert!(cell.applied() >= root * scale(index), "a store is missing");
        }
    }

    /// As with a mutex, what came before a call is visible to every call that follows it.
    fn receive_gifts(&self, calls: u64) -> u64 {
        for call in (0..MAX_CALLS).filter(|call| calls & 1 << call != 0) {
            assert_eq!(self.gifts[call].read(), 1);
        }
        calls
    }

    /// Checks that the results of `add(0)`, `add(1)` and so on put those calls in one order.
    pub fn assert_serial(&self, results: &[u64]) {
        let mut count = 0;
        for _ in results {
            let next = results.iter().position(|&before| before == count);
            count |= 1 << next.unwrap_or_else(|| panic!("no order explains {results:?}"));
        }
        assert_eq!(self.get(), (1 << results.len()) - 1);
    }
}
