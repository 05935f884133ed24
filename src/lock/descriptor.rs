use std::fmt;

use super::Board;
use crate::atomics::{Acquire, Release};
use crate::records::Record;
use crate::stamp::{Kind, Slot, Stamp, Ticket};

/// The paper's descriptor: a ticketed call, or the committed log that a tenure ends with.
#[derive(Clone, Copy)]
pub struct Descriptor {
    /// Its identity.
    pub stamp: Stamp,
    /// Its key. A log has none, and this means nothing.
    pub ticket: Ticket,
    pub(super) record: &'static Record,
}

/// The record of a call that has written its thunk, and is about to take a ticket.
pub struct Caller(pub(super) &'static Record);

impl Caller {
    /// The slot of its record.
    #[inline]
    pub fn slot(&self) -> Slot {
        self.0.slot.get()
    }

    /// Makes the thunk a pending call at `board`.
    #[inline]
    pub fn announce(self, board: &Board, ticket: Ticket) -> Descriptor {
        let Self(record) = self;
        let (announcement, stamp) =
            (&record.announcement, board.domain().draw_stamp(record, Kind::Call));
        announcement.board.store(board.address(), Release);
        announcement.ticket.store(ticket.0, Release);
        announcement.call.store(stamp.bits(), Release);
        Descriptor { stamp, ticket, record }
    }
}

impl Descriptor {
    /// The call in `record`, if it is pending at `board`.
    pub(crate) fn pending(record: &'static Record, board: &Board) -> Option<Self> {
        let announcement = &record.announcement;
        let stamp = Stamp::from_bits(announcement.call.load(Acquire));
        let x = Self { stamp, ticket: Ticket(announcement.ticket.load(Acquire)), record };
        (announcement.board.load(Acquire) == board.address() && !x.is_done()).then_some(x)
    }

    /// Stands for a call of `record` that is done.
    pub(crate) fn finished(record: &'static Record, ticket: Ticket) -> Self {
        Self { stamp: Stamp::NONE, ticket, record }
    }

    /// What `stamp` in the owner word stands for. The ticket is right if it is seen there again.
    pub(super) fn installed(board: &Board, stamp: Stamp) -> Self {
        let record = board.domain().record_named(stamp);
        let is_call = stamp.kind() == Kind::Call;
        let ticket = if is_call { record.announcement.ticket.load(Acquire) } else { 0 };
        Self { stamp, ticket: Ticket(ticket), record }
    }

    /// The slot of its record.
    pub fn slot(self) -> Slot {
        self.record.slot.get()
    }

    /// Whether it is a committed log rather than a call.
    #[inline]
    pub fn is_log(self) -> bool {
        self.stamp.kind() == Kind::Log
    }

    /// Whether all its stores have been applied. Once true, it stays true.
    #[inline]
    pub fn is_done(self) -> bool {
        if self.is_log() {
            !self.record.log.is_open(self.stamp)
        } else {
            self.record.announcement.done.value().number() >= self.stamp.bits()
        }
    }

    /// Applies and closes this log, unless someone has.
    ///
    /// # Safety
    ///
    /// This is a log from the owner word of an object that the caller borrows. If that object
    /// retires memory, the caller has since made a reservation and passed a fence.
    pub unsafe fn help_log(self) {
        // SAFETY: passed on to the caller.
        unsafe { self.record.log.help(self.stamp) };
    }
}

impl fmt::Debug for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} with {:?} in {:?}", self.stamp, self.ticket, self.slot())
    }
}
