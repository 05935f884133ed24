//! One call's way through Algorithm 1: where it stands, and the turns behind it.

use seniorobj::internal::testing::Event;

use super::cost::{Found, Holder, Turn};
use super::watch::Mark;

/// A place where an adversary can stop a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Milestone {
    /// Its thread has a seat, and the call has taken no step.
    Seated,
    /// It has drawn a ticket. On the mask, nobody can see the call yet.
    Drawn,
    /// It has its ticket, and its seniority is fixed. On the mask, its flag is up.
    Ticketed,
    /// It has seen that it is not done, and will publish.
    Publishing,
    /// Its next step writes the candidate, or tries to.
    WritingCandidate,
    /// It has published, and its next step reads the owner.
    Published,
    /// Its last step loaded the candidate.
    LoadedCandidate,
    /// It knows the candidate, and its next step tests whether that is done.
    ReadCandidate,
    /// Its next step is the installing CAS.
    Installing,
    /// It has begun to serve a tenure.
    Serving,
    /// Its next step is the CAS that commits a log, in a service or a first try.
    Committing,
    /// It has ended a service.
    Served,
}

/// What is known of one call.
pub(super) struct Trail {
    /// The milestones at which it stands, one bit each.
    pub(super) milestones: u16,
    pub(super) own: Holder,
    pub(super) is_bystander: bool,
    pub(super) is_crowded: bool,
    pub(super) is_serving: bool,
    pub(super) turns: Vec<Turn>,
    pub(super) output: Option<u64>,
}

impl Trail {
    pub(super) const NEW: Self = Self {
        milestones: 0,
        own: Holder::Ticketless,
        is_bystander: false,
        is_crowded: false,
        is_serving: false,
        turns: Vec::new(),
        output: None,
    };

    pub(super) fn reach(&mut self, milestone: Milestone) {
        self.milestones |= 1 << milestone as u16;
    }

    pub(super) fn is_at(&self, milestone: Milestone) -> bool {
        self.milestones & 1 << milestone as u16 != 0
    }

    pub(super) fn find(&mut self, found: Found) {
        self.turns.last_mut().expect("the candidate is read in a turn").found = found;
    }

    pub(super) fn take_mark(&mut self, mark: Mark) {
        match mark {
            Mark::Seated => self.reach(Milestone::Seated),
            Mark::Publishing => self.reach(Milestone::Publishing),
            Mark::Published => {
                self.reach(Milestone::Published);
                self.turns.push(Turn::NEW);
            }
            Mark::Read(key) => {
                self.reach(Milestone::ReadCandidate);
                self.find(key.map_or(Found::NoCandidate, Found::Finished));
            }
            Mark::Returned(output) => self.output = output,
        }
    }

    pub(super) fn take_event(&mut self, event: Event) {
        match event {
            Event::Drawn => self.reach(Milestone::Drawn),
            Event::Ticketed(ticket) => {
                self.reach(Milestone::Ticketed);
                self.own = Holder::Call(ticket);
            }
            Event::Serving(_) => {
                self.reach(Milestone::Serving);
                self.is_serving = true;
                self.turns.last_mut().expect("a service lies in a turn").served = true;
            }
            Event::Served => {
                self.reach(Milestone::Served);
                self.is_serving = false;
            }
            Event::Withdrawn => {}
        }
    }
}
