//! What a collection has retired and could not drop at once.

use std::ptr::NonNull;

use super::yard::Yard;
use crate::atomics::const_fn;
use crate::lock::{Boxes, Ledger};
use crate::protection::{
    Area, Collection, Dispose, Era, Reach, Retired, Search, destructors, examine,
};
use crate::storage::Lazy;
use crate::threads::{Allocation, Domain, Home, Seat, Visit};

/// The most boxes in a bag.
const BAG: usize = 16;

/// A write looks at this many bags, and leaves at most one more than it retired boxes for.
const BAGS_PER_WRITE: usize = 2;

/// Past this many bags, even a write inside a callback looks at them.
const FLOOD: usize = 1 << 18;

/// One collection's retired boxes. Dropping this drops all of them.
#[repr(C)]
pub struct Garbage {
    home: Home,
    /// The code of the collection's maker for its values and then each kind of structure. A waiting
    /// box uses that, since the copy of the crate that retired it may be unloaded.
    own_types: &'static [Dispose],
    yard: Lazy<Yard>,
}

impl Garbage {
    const_fn! {
        /// Nothing retired and nothing allocated.
        pub fn new(own_types: &'static [Dispose]) -> Self {
            Self { home: Home::here(), own_types, yard: Lazy::new() }
        }
    }

    /// The copy of the crate that made it.
    #[inline]
    pub fn home(&self) -> &Home {
        &self.home
    }

    #[inline]
    pub(super) fn collection(&self) -> Collection {
        Collection::at(self)
    }

    #[inline]
    pub(super) fn visit(&self) -> Visit {
        Visit::new(&self.home, Allocation::Allowed)
    }

    /// Whether this thread is running a thunk of the collection, so that a [`Scope`](super::Scope)
    /// would panic.
    #[inline]
    pub fn is_running(&self) -> bool {
        let seat = self.home.seat();
        seat.is_some_and(|seat| Ledger::is_running(seat, self.collection()))
    }

    /// Begins to read `area`'s part outside its lock.
    #[inline]
    pub fn search(&self, area: Area) -> Search<'_> {
        Search::new(&self.home, self.collection(), area)
    }

    /// Whether a structure of `area`'s part is held up. If so, the collection must retire only what
    /// growth needs, since a frozen search holds all that it retires.
    #[inline]
    pub fn holds_structure(&self, area: Area) -> bool {
        self.yard.get().is_some_and(|yard| yard.holds_structure(area))
    }

    /// Notes the end of a call that began in era `since`, and says whether it should look at what is
    /// waiting.
    #[inline]
    pub(super) fn wants_a_look(&self, visit: &Visit, since: Era, has_written: bool) -> bool {
        self.yard.get().is_some_and(|yard| yard.wants_a_look(visit, since, has_written))
    }

    /// Drops those of `own` that can go now, and keeps the rest. If it `looks`, it does the same for
    /// a few waiting bags.
    ///
    /// # Safety
    ///
    /// The caller owns `own`, which it has retired from this collection. Any thread that calls the
    /// collection may drop them.
    pub(super) unsafe fn settle(&self, visit: &Visit, own: &mut Boxes, looks: bool) {
        let (seat, own_len) = (visit.seat, own.len());
        let yard = self.yard.get().filter(|_| looks);
        let bags = yard.map_or(0, |yard| bags_to_take(seat, yard.bags()));
        let may_drop_others = destructors::may_drop_others(seat) || bags > 0;
        let loans: [_; BAGS_PER_WRITE] =
            std::array::from_fn(|nth| yard.filter(|_| nth < bags)?.take());
        loans.iter().flatten().for_each(|loan| own.extend_from_slice(&loan.bag));
        let may_drop = |index, item: &Retired| {
            let is_own = index < own_len && item.reach != Reach::Nobody;
            !item.runs_user_code || may_drop_others || (is_own && destructors::may_drop_own(seat))
        };
        let taken = own.len() - own_len;
        let looked_at = yard.filter(|_| taken > 0);
        // Before the scan, so that a run which ends after it has the last word.
        looked_at.inspect(|yard| yard.set_quiet(true));
        // SAFETY: passed on to the caller, and to those who put the bags.
        unsafe {
            let held = self.sift(visit.domain, own, may_drop);
            self.keep(&held);
            if held.iter().filter(|item| item.is_stalled).count() != taken {
                looked_at.inspect(|yard| yard.set_quiet(false));
            }
            drop(loans);
            drop_all(seat, own);
        }
    }

    /// Leaves in `items` those that can go, and returns the others.
    ///
    /// # Safety
    ///
    /// As for `settle`.
    unsafe fn sift(
        &self,
        domain: &'static Domain,
        items: &mut Boxes,
        may_drop: impl Fn(usize, &Retired) -> bool,
    ) -> Boxes {
        if items.iter().any(|item| item.reach != Reach::Nobody) {
            // SAFETY: passed on to the caller.
            unsafe { examine(domain, self.collection(), items.as_mut_slice()) };
        }
        let (mut held, mut index) = (Boxes::new(), 0);
        items.retain(|item| {
            let can_go = !item.is_held && may_drop(index, item);
            if !can_go {
                held.push(*item);
            }
            index += 1;
            can_go
        });
        held
    }

    /// Leaves `items` for later writes.
    ///
    /// # Safety
    ///
    /// As for `settle`.
    pub(super) unsafe fn keep(&self, items: &[Retired]) {
        for items in items.chunks(BAG) {
            let yard = self.yard.get_or_make(|| Yard::new(self.home));
            yard.put(items.iter().map(|&item| self.with_own_code(item)).collect());
        }
    }

    pub(super) fn with_own_code(&self, mut item: Retired) -> Retired {
        let own = match item.reach {
            Reach::Guards => self.own_types.first(),
            Reach::Searches(kind) => self.own_types.get(usize::from(kind)),
            Reach::Nobody | Reach::Runs => None,
        };
        item.dispose = own.copied().unwrap_or(item.dispose);
        item
    }

    /// Takes the box at `address` back, if it is waiting and in nobody's hands.
    pub(super) fn take_back(&self, address: NonNull<()>) -> Option<Retired> {
        let yard = self.yard.get()?;
        let (mut loans, mut found) = (Vec::new(), None);
        for loan in std::iter::from_fn(|| yard.take()).take(yard.bags()) {
            found = loan.bag.iter().find(|item| item.address == address).copied();
            loans.push(loan);
            if found.is_some() {
                break;
            }
        }
        let items = loans.iter().flat_map(|loan| loan.bag.iter().copied());
        let passed = Vec::from_iter(items.filter(|item| item.address != address));
        // SAFETY: they were waiting here.
        unsafe { self.keep(&passed) };
        found
    }

    /// Drops all that nobody is reading. Destructors may retire up to `more` bags meanwhile, which
    /// go too.
    pub fn reclaim(&self, more: usize) {
        let visit = self.visit();
        let Some(yard) = self.yard.get() else { return };
        let may_drop =
            |_, item: &Retired| !item.runs_user_code || destructors::may_drop_others(visit.seat);
        let mut budget = yard.bags().saturating_add(more).saturating_add(BAG);
        // A destructor may let go of what was found held, so there is a second pass.
        for _ in 0..2 {
            let (mut loans, mut held, mut has_dropped) = (Vec::new(), Vec::new(), false);
            for loan in std::iter::from_fn(|| yard.take()).take(budget) {
                let mut items = Boxes::from_slice(&loan.bag);
                // SAFETY: they were waiting here.
                unsafe {
                    held.extend(self.sift(visit.domain, &mut items, may_drop));
                    drop_all(visit.seat, &items);
                }
                has_dropped |= !items.is_empty();
                loans.push(loan);
            }
            // SAFETY: the same.
            unsafe { self.keep(&held) };
            if !has_dropped || held.is_empty() {
                break;
            }
            budget = yard.bags();
        }
    }
}

/// How many of the `waiting` bags a write may look at. Inside a destructor or a callback it should
/// look at none, but a collection that is only ever written there would then never drop anything.
fn bags_to_take(seat: &Seat, waiting: usize) -> usize {
    match (destructors::is_in_thunk(seat), seat.destructors.get()) {
        (false, 0) => BAGS_PER_WRITE,
        (false, 1) if waiting > BAG => 1,
        (_, depth) if waiting > FLOOD && depth < destructors::DEEPEST => BAGS_PER_WRITE,
        _ => 0,
    }
}

/// # Safety
///
/// The caller owns `items`, nobody holds them, and they may be dropped here.
unsafe fn drop_all(seat: &Seat, items: &[Retired]) {
    // Only a flooded collection gets here inside a thunk. A destructor is no part of that thunk.
    let running = seat.running.replace(std::ptr::null());
    // SAFETY: passed on to the caller.
    items.iter().for_each(|item| destructors::run(seat, || unsafe { item.free() }));
    seat.running.set(running);
}
