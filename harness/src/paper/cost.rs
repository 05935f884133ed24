//! The paper's accounts: every turn of a call's loop is charged to whatever caused it.

use std::collections::BTreeSet;

use seniorobj::internal::testing::Ticket;

use super::trail::Trail;
use crate::runner::CallCounts;

/// Whose tenure it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holder {
    /// The call with this key.
    Call(Ticket),
    /// A first try, which ranks after every ticket.
    Ticketless,
}

impl Holder {
    fn is_before(self, other: Self) -> bool {
        match (self, other) {
            (Self::Call(own), Self::Call(other)) => own.is_before(other),
            _ => self < other,
        }
    }
}

/// What one call has cost so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// Its steps and its seniority.
    pub counts: CallCounts,
    /// Whether it or one of its seniors had no lane on the mask.
    pub is_crowded: bool,
    /// The tenures it served, its own included. The two halves of one count once.
    pub helped: u64,
    /// The turns of its loop.
    pub turns: u64,
    /// The tenures that it found in the owner or that defeated its installation.
    pub tenures: u64,
    /// Those tenures, and the finished candidates it read, that had a larger key than its own.
    pub bypasses: u64,
    /// The tenures, the finished candidates, and the times it found the candidate empty.
    pub charges: u64,
}

/// What a turn found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Found {
    /// It has not read the owner yet.
    Nothing,
    /// The owner was taken, or so it stands until the turn reads the candidate.
    Owner,
    NoCandidate,
    /// This call was done, or so it stands until the turn tries to install it.
    Finished(Ticket),
    Installable,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub(super) found: Found,
    /// How many tenures had begun when it read the owner.
    pub(super) tenures_before: usize,
    pub(super) served: bool,
}

impl Turn {
    pub(super) const NEW: Self = Self { found: Found::Nothing, tenures_before: 0, served: false };

    /// An installation is charged to the tenure that ended the idle spell, whoever won it.
    fn tenure(self) -> Option<usize> {
        match self.found {
            Found::Owner => self.tenures_before.checked_sub(1),
            Found::Installable => Some(self.tenures_before),
            _ => None,
        }
    }
}

impl Cost {
    /// `holders` lists the lock's tenures in order.
    pub(super) fn of(counts: CallCounts, trail: &Trail, holders: &[Holder]) -> Self {
        let (own, turns) = (trail.own, &trail.turns);
        let tenures_of = |wanted: fn(&&Turn) -> bool| -> BTreeSet<usize> {
            turns.iter().filter(wanted).filter_map(|turn| turn.tenure()).collect()
        };
        let (met, served) = (tenures_of(|_| true), tenures_of(|turn| turn.served));
        let finished = turns.iter().filter_map(|turn| match turn.found {
            Found::Finished(ticket) => Some(Holder::Call(ticket)),
            _ => None,
        });
        let empty = turns.iter().filter(|turn| matches!(turn.found, Found::NoCandidate));
        let in_the_way = met.iter().filter_map(|&tenure| holders.get(tenure).copied());
        let later = in_the_way.chain(finished.clone()).filter(|&holder| own.is_before(holder));
        Self {
            counts,
            is_crowded: trail.is_crowded,
            helped: served.len() as u64,
            turns: turns.len() as u64,
            tenures: met.len() as u64,
            bypasses: later.count() as u64,
            charges: (met.len() + finished.count() + empty.count()) as u64,
        }
    }
}
