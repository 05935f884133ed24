//! The candidate without an atomic minimum: one addition raises a call's flag and returns the flags
//! that were up before. The call looks at those alone, so later arrivals cost it nothing.
//!
//! Its candidate is the oldest of them that is pending and older than itself, or else itself.
//! Whoever raises a flag afterwards finds the call in the same way, and so installs no call with a
//! later ticket while it is pending. The ticket is drawn and announced before the flag goes up, so
//! one look at each flag is enough. `docs/paper.md` has the argument.

use std::cell::{Cell, RefCell};

use super::{Backend, Caller, Flag, Flags, Seniors};
use crate::lock::algorithm::Candidate;
use crate::lock::event::{Event, note};
use crate::lock::{Descriptor, RawLock};

/// The back end for processors without an atomic minimum.
#[derive(Debug)]
pub struct Mask<'a> {
    lock: &'a RawLock,
    arrival: Cell<Option<Arrival>>,
    /// Made at the first look, which a call with no flag before it never takes.
    seniors: RefCell<Option<Seniors>>,
}

#[derive(Clone, Copy, Debug)]
struct Arrival {
    own: Descriptor,
    flag: Flag,
    before: Flags,
}

impl<'a> Mask<'a> {
    /// One call's view of `lock`.
    #[inline]
    pub fn new(lock: &'a RawLock) -> Self {
        Self { lock, arrival: Cell::new(None), seniors: RefCell::new(None) }
    }

    /// A list that was cut short is made again when all on it are done. No older call can be added
    /// except one that had drawn its ticket already, so that happens once per full list at most.
    #[inline(never)]
    fn oldest_senior(&self, own: Descriptor, before: Flags) -> Option<Descriptor> {
        let mut list = self.seniors.borrow_mut();
        loop {
            let look = || Seniors::among(before.pending_calls(self.lock), own);
            let seniors = list.get_or_insert_with(look);
            let oldest = seniors.oldest_pending();
            if oldest.is_some() || seniors.is_complete() {
                return oldest;
            }
            *list = None;
        }
    }
}

impl Candidate<Descriptor> for Mask<'_> {
    /// Nothing to do: the flag went up on arrival, and only its caller lowers it.
    #[inline]
    fn min_update(&self, _: Descriptor) {}

    #[inline]
    fn read(&self) -> Option<Descriptor> {
        let Arrival { own, before, .. } = self.arrival.get()?;
        let senior = if before == Flags::NONE { None } else { self.oldest_senior(own, before) };
        Some(senior.unwrap_or(own))
    }

    /// Nothing to do: a read passes over finished calls.
    #[inline]
    fn reset(&self, _: Descriptor) {}
}

impl Backend for Mask<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn arrive(&self, caller: Caller) -> Descriptor {
        let board = &self.lock.board;
        let flag = Flag::claim(self.lock, caller.slot());
        let own = caller.announce(board, board.draw_ticket());
        self.arrival.set(Some(Arrival { own, flag, before: flag.raise(self.lock) }));
        note(Event::Ticketed(own.ticket));
        own
    }

    #[inline]
    fn is_unopposed(&self) -> bool {
        self.arrival.get().is_some_and(|arrival| arrival.before == Flags::NONE)
    }

    #[inline]
    fn withdraw(&self, _: Descriptor) {
        if let Some(arrival) = self.arrival.get() {
            arrival.flag.lower(self.lock);
        }
    }

    fn is_wanted(&self) -> bool {
        Flags::now(self.lock).pending_calls(self.lock).next().is_some()
    }
}
