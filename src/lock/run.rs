//! One run of a thunk: validated loads, buffered stores, and the commit.

use std::marker::PhantomData;
use std::{error, fmt};

use super::{Ledger, RawLock};
use crate::atomics::{
    AtomicBits, Bits, Relaxed, Release, Stamped, Wide, prefetch_address_for_write,
};
use crate::records::{Dated, Place, Record, Store};
use crate::stamp::Kind;

/// This run of a closure has been overtaken, and what it does no longer counts.
///
/// Pass it on with `?`. The operation itself has not failed: another run finishes it. Ignoring
/// the error is safe, since the run's result and stores are thrown away whatever it does next.
///
/// ```
/// use seniorobj::{SeniorObj, Stale, Tx, TxCell};
///
/// fn double<'s>(cell: &'s TxCell<u32>, tx: &mut Tx<'s>) -> Result<u32, Stale> {
///     tx.update(cell, |n| n * 2)
/// }
/// assert_eq!(SeniorObj::new(TxCell::new(21)).apply(double), 42);
/// ```
#[derive(Debug, PartialEq, Eq)]
pub struct Stale(());

impl Stale {
    #[inline]
    pub(crate) fn new() -> Self {
        Self(())
    }
}

impl fmt::Display for Stale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("another thread overtook this run of the closure")
    }
}

impl error::Error for Stale {}

/// How much of its thunk a run takes on.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// All of it.
    Full,
    /// Only the common case. This run is compiled into the caller, and should stay short.
    Brief,
    /// It was brief, and has met a rare case.
    Declined,
}

/// A run, on cells that nobody checks for ownership.
///
/// Whoever obtains one promises that no other lock changes the cells it writes or the links it
/// reads, and never to return a box to a slim link. `'s` is the borrow of the object and is invariant, so every cell in
/// the log outlives the log.
pub struct RawTx<'s> {
    lock: &'s RawLock,
    record: &'static Record,
    seen: Stamped,
    root: u64,
    stores: usize,
    /// One bit per hashed address in the log, so that most accesses need not search it.
    filter: u64,
    /// A copy of the log's last entry if that is dated, which can stay in registers.
    last: Option<Store>,
    must_commit: bool,
    pub(super) effort: Effort,
    ledger: Option<&'s Ledger>,
    invariant: PhantomData<*mut &'s ()>,
}

#[inline]
fn filter_bit(cell: &impl Place) -> u64 {
    if cfg!(seniorobj_loom) {
        // loom replays executions, so their steps must not depend on addresses.
        return 1;
    }
    1 << (cell.address().addr() / size_of::<Wide>() % 64)
}

impl<'s> RawTx<'s> {
    /// `seen` is a whole value of the owner word that has no open log.
    #[inline]
    pub(super) fn new(
        lock: &'s RawLock,
        record: &'static Record,
        seen: Stamped,
        ledger: Option<&'s Ledger>,
    ) -> Self {
        let (root, effort) = (seen.value.number(), Effort::Full);
        Self {
            lock,
            record,
            seen,
            root,
            stores: 0,
            filter: 0,
            last: None,
            must_commit: false,
            effort,
            ledger,
            invariant: PhantomData,
        }
    }

    /// Runs a long `step` on a copy of the run, so that the compiler can keep the run itself in
    /// registers. If the step panics, the thunk must end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn aside<R>(&mut self, step: impl FnOnce(&mut Self) -> R) -> R {
        let mut copy = Self { ..*self };
        let result = step(&mut copy);
        *self = copy;
        result
    }

    /// Marks the start of a rare or long case, which a brief run leaves to a full one.
    #[inline]
    pub fn rare_case(&mut self) -> Result<(), Stale> {
        if self.effort == Effort::Full {
            return Ok(());
        }
        self.effort = Effort::Declined;
        Err(Stale::new())
    }

    /// Takes a `step` that is a [rare case](Self::rare_case) [aside](Self::aside).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rarely<R>(&mut self, step: impl FnOnce(&mut Self) -> R) -> Result<R, Stale> {
        self.rare_case()?;
        Ok(self.aside(step))
    }

    /// Hints that `cell` is about to be written, and is near the one that this thread named last time.
    /// That address does not depend on the lock's word, so the two cache lines can travel together.
    #[inline]
    pub fn revisit<T>(&self, cell: &T) {
        let address = std::ptr::from_ref(cell).addr();
        prefetch_address_for_write(self.record.last_visited.replace(address));
        prefetch_address_for_write(address);
    }

    /// Has the run commit even if it changes nothing, which overtakes every other run under way.
    #[inline]
    pub fn commit_anyway(&mut self) {
        self.must_commit = true;
    }

    /// Cells change only after a commit has changed the owner word, and it never changes back.
    /// So while this passes, everything loaded so far belongs to one state.
    #[inline]
    pub(crate) fn validate(&self) -> Result<(), Stale> {
        if self.lock.owner.stamp() == self.seen.stamp { Ok(()) } else { Err(Stale::new()) }
    }

    #[inline]
    pub(crate) fn root(&self) -> u64 {
        self.root
    }

    #[inline]
    pub(crate) fn set_root(&mut self, root: u64) {
        self.root = root;
    }

    #[inline]
    fn planned(&self, cell: &impl Place) -> Option<&'static AtomicBits> {
        if self.filter & filter_bit(cell) == 0 {
            return None;
        }
        self.record.log.planned(self.stores, cell.address())
    }

    /// False if this run has certainly planned no store to any of `cells`.
    #[inline]
    pub(crate) fn may_have_planned(&self, cells: &[impl Place]) -> bool {
        self.filter != 0 && cells.iter().any(|cell| self.filter & filter_bit(cell) != 0)
    }

    /// A read that counts only once it is validated.
    #[inline]
    pub(crate) fn read_unvalidated(&self, cell: &'s impl Place) -> Bits {
        self.planned(cell).map_or_else(|| cell.value(), |own| own.load(Relaxed))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn read(&self, cell: &'s impl Place) -> Result<Bits, Stale> {
        let value = self.read_unvalidated(cell);
        // Own stores too: a run that ignored an error may have left its plan half made.
        self.validate()?;
        Ok(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn write(&mut self, cell: &'s impl Place, value: Bits) {
        match self.planned(cell) {
            // Pairs with a late helper's read of the entry, as in the log.
            Some(planned) => planned.store(value, Release),
            None => self.append(cell, value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn append(&mut self, cell: &impl Place, value: Bits) {
        self.record.log.put(self.stores, Store::to(cell, value));
        self.stores += 1;
        self.filter |= filter_bit(cell);
        self.last = None;
    }

    /// Plans a store that this run will neither read nor replace.
    #[inline]
    pub(crate) fn write_dated(&mut self, cell: &'s Dated, date: u64, value: Bits) {
        let store = cell.store(date, value);
        self.record.log.put(self.stores, store);
        self.stores += 1;
        self.last = Some(store);
    }

    /// Plans the only store to a cell of the caller's record, unless it has that value already.
    #[inline]
    pub(super) fn deliver(&mut self, cell: &'static Wide, value: Bits) {
        // A user's result may have padding, which must not decide the steps of a chosen schedule.
        let may_be_padded = cfg!(feature = "schedule") && self.ledger.is_some();
        if may_be_padded || !cell.value().is_known_to_be(value) {
            self.append(cell, value);
        }
    }

    /// Stores are applied in the order of each cell's first store. This turns those planned so
    /// far around, which only a reader outside the lock can tell.
    pub fn reverse_stores(&mut self) {
        self.record.log.reverse(self.stores);
        self.last = None;
    }

    /// Where the run accounts for boxes.
    #[inline]
    pub(crate) fn ledger(&self) -> &'s Ledger {
        self.ledger.expect("a plain object has no boxes")
    }

    #[inline]
    pub(super) fn changed_nothing(&self) -> bool {
        self.stores == 0 && !self.must_commit && self.root == self.seen.value.number()
    }

    /// Commits with one CAS and applies the log. False if another run got there first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn commit(&self) -> bool {
        let (owner, log) = (&self.lock.owner, &self.record.log);
        let (domain, root) = (self.lock.board.domain(), Bits::of_number(self.root));
        if self.stores == 0 {
            let stamp = domain.draw_stamp(self.record, Kind::Root);
            return owner.commit(self.seen, Stamped { value: root, stamp });
        }
        let stamp = domain.draw_stamp(self.record, Kind::Log);
        log.open(stamp, self.stores);
        if !owner.commit(self.seen, Stamped { value: root, stamp }) {
            return false;
        }
        // SAFETY: just committed, and the cells are borrowed for `'s` or lie in records.
        unsafe { log.apply(stamp, self.stores, self.last) };
        owner.note_closed(stamp);
        true
    }
}
