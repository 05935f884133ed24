//! The mask put together again from its own parts, with one ingredient left out.

use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::testing::{
    Backend, Caller, Candidate, Descriptor, Event, Flag, Flags, LEVELS, Lanes, RawLock,
};

use crate::runner::note;

/// An ablation of the mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MaskFlaw {
    /// Each read looks at the flags that are up now, not at those that the addition returned.
    Rescan,
    /// Each read looks the seniors up again.
    NoList,
    /// Seniors are served in the order of their lanes.
    LaneOrder,
    /// The call is announced only after its flag has gone up.
    FlagFirst,
    /// Only the first seats may have a lane.
    LanesBySeat,
    /// Calls without a lane are overlooked.
    NoSharedMask,
    /// The addition is a loop of a load and a CAS.
    CasLoop,
    /// Tickets are compared as plain numbers.
    NoWrap,
}

/// One call's view of a broken mask.
pub(super) struct FlawedMask<'a> {
    flaw: MaskFlaw,
    lock: &'a RawLock,
    arrival: Cell<Option<(Descriptor, Flag, Flags)>>,
    /// The next to serve is last.
    seniors: RefCell<Option<Vec<Descriptor>>>,
}

impl<'a> FlawedMask<'a> {
    pub(super) fn new(flaw: MaskFlaw, lock: &'a RawLock) -> Self {
        Self { flaw, lock, arrival: Cell::new(None), seniors: RefCell::new(None) }
    }

    fn raise(&self, flag: Flag) -> Flags {
        if self.flaw != MaskFlaw::CasLoop || matches!(flag, Flag::Shared(_)) {
            return flag.raise(self.lock);
        }
        let word = &self.lock.board.candidate;
        loop {
            let seen = word.load(SeqCst);
            if word.compare_exchange(seen, seen - flag.weight(), SeqCst, SeqCst).is_ok() {
                return Flags::in_word(seen);
            }
        }
    }

    fn look(&self, own: Descriptor, before: Flags) -> Vec<Descriptor> {
        let flags = match self.flaw {
            MaskFlaw::Rescan => Flags::now(self.lock),
            MaskFlaw::NoSharedMask => before.of_lanes(),
            _ => before,
        };
        let is_older = |x: &Descriptor| match self.flaw {
            MaskFlaw::NoWrap => x.ticket < own.ticket,
            _ => x.ticket.is_before(own.ticket),
        };
        let mut seniors: Vec<_> = flags.pending_calls(self.lock).filter(is_older).collect();
        match self.flaw {
            MaskFlaw::LaneOrder => seniors.reverse(),
            _ => seniors.sort_by_key(|x| own.ticket.0.wrapping_sub(x.ticket.0)),
        }
        seniors
    }
}

impl Candidate<Descriptor> for FlawedMask<'_> {
    fn min_update(&self, _: Descriptor) {}

    fn read(&self) -> Option<Descriptor> {
        let (own, _, before) = self.arrival.get()?;
        let mut list = self.seniors.borrow_mut();
        if matches!(self.flaw, MaskFlaw::Rescan | MaskFlaw::NoList) {
            *list = None;
        }
        let seniors = list.get_or_insert_with(|| self.look(own, before));
        while seniors.pop_if(|x| x.is_done()).is_some() {}
        Some(*seniors.last().unwrap_or(&own))
    }

    fn reset(&self, _: Descriptor) {}
}

impl Backend for FlawedMask<'_> {
    fn arrive(&self, caller: Caller) -> Descriptor {
        let (board, slot) = (&self.lock.board, caller.slot());
        let flag = if self.flaw == MaskFlaw::LanesBySeat && slot.index() / LEVELS >= Lanes::COUNT {
            Flag::Shared(slot)
        } else {
            Flag::claim(self.lock, slot)
        };
        let ticket = board.draw_ticket();
        let raise = || {
            let before = self.raise(flag);
            note(Event::Ticketed(ticket));
            before
        };
        let early = (self.flaw == MaskFlaw::FlagFirst).then(raise);
        let own = caller.announce(board, ticket);
        self.arrival.set(Some((own, flag, early.unwrap_or_else(raise))));
        own
    }

    fn withdraw(&self, _: Descriptor) {
        self.arrival.get().inspect(|(_, flag, _)| flag.lower(self.lock));
    }

    fn is_wanted(&self) -> bool {
        Flags::now(self.lock).pending_calls(self.lock).next().is_some()
    }
}
