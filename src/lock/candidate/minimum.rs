//! The candidate as in the paper: one word, a key above a slot, lowered by an atomic minimum.
//!
//! A key is the low 39 bits of a ticket, plus one, so keys start over every 2^39 tickets. A call
//! that is still waiting then publishes the reserved key zero, which no later arrival can beat.
//! Those few calls are served in the order of their slots. Safety never rests on a key: a token
//! only leads to a record, and the record says which call is pending.

use super::Backend;
use crate::atomics::SeqCst;
use crate::lock::algorithm::Candidate;
use crate::lock::event::{Event, note};
use crate::lock::{Board, Caller, Descriptor};
use crate::stamp::{Slot, Ticket};

/// The back end for processors with an atomic minimum.
#[derive(Debug)]
pub struct Minimum<'a>(&'a Board);

impl<'a> Minimum<'a> {
    /// How many tickets are drawn before keys start over.
    pub const ERA: u64 = 1 << 39;

    /// One call's view of `board`.
    pub fn new(board: &'a Board) -> Self {
        Self(board)
    }

    /// The word that publishes `x` now.
    pub fn token(&self, x: Descriptor) -> u64 {
        let overtaken = self.0.next.load(SeqCst) / Self::ERA != x.ticket.0 / Self::ERA;
        let key = if overtaken { 0 } else { Self::key(x.ticket) };
        key << Slot::BITS | x.slot().index() as u64
    }

    fn key(ticket: Ticket) -> u64 {
        ticket.0 % Self::ERA + 1
    }

    fn names(token: u64, x: Descriptor) -> bool {
        let key = token >> Slot::BITS;
        Slot::truncating(token) == x.slot() && (key == 0 || key == Self::key(x.ticket))
    }
}

impl Candidate<Descriptor> for Minimum<'_> {
    // Kept out of line so that the disassembly can be checked.
    #[inline(never)]
    fn min_update(&self, x: Descriptor) {
        self.0.candidate.fetch_min(self.token(x), SeqCst);
    }

    fn read(&self) -> Option<Descriptor> {
        let token = self.0.candidate.load(SeqCst);
        if token == Board::EMPTY {
            return None;
        }
        let record = self.0.domain().record_in(Slot::truncating(token));
        let pending = Descriptor::pending(record, self.0).filter(|&x| Self::names(token, x));
        let ticket = Ticket((token >> Slot::BITS).saturating_sub(1));
        Some(pending.unwrap_or(Descriptor::finished(record, ticket)))
    }

    fn reset(&self, x: Descriptor) {
        if x.is_log() {
            return;
        }
        let token = self.0.candidate.load(SeqCst);
        if Self::names(token, x) {
            let _ = self.0.candidate.compare_exchange(token, Board::EMPTY, SeqCst, SeqCst);
        }
    }
}

impl Backend for Minimum<'_> {
    #[inline]
    fn arrive(&self, caller: Caller) -> Descriptor {
        let ticket = self.0.draw_ticket();
        note(Event::Ticketed(ticket));
        caller.announce(self.0, ticket)
    }

    fn withdraw(&self, own: Descriptor) {
        self.reset(own);
    }

    fn is_wanted(&self) -> bool {
        let Some(x) = self.read() else { return false };
        if x.is_done() {
            self.reset(x);
        }
        true
    }
}
