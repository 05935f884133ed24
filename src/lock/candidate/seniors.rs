//! A call's private list of the calls that go before it, so that it looks each one up only once.

use crate::lock::{Descriptor, Lanes};

/// The oldest of the pending calls that are older than one call.
#[derive(Debug)]
pub struct Seniors {
    /// Oldest first.
    calls: [Option<Descriptor>; Lanes::COUNT],
    /// How many at the front are known to be done.
    finished: usize,
    is_complete: bool,
}

impl Seniors {
    /// Keeps as many of `calls` as a lock has lanes: the oldest of those older than `own`.
    pub fn among(calls: impl Iterator<Item = Descriptor>, own: Descriptor) -> Self {
        let mut seniors = Self { calls: [None; Lanes::COUNT], finished: 0, is_complete: true };
        calls.filter(|x| x.ticket.is_before(own.ticket)).for_each(|x| seniors.insert(x));
        seniors
    }

    fn insert(&mut self, mut x: Descriptor) {
        for place in &mut self.calls {
            match place {
                None => return *place = Some(x),
                Some(other) if x.ticket.is_before(other.ticket) => std::mem::swap(other, &mut x),
                Some(_) => {}
            }
        }
        self.is_complete = false;
    }

    /// The oldest that is not done. Each that is done costs one step, once.
    pub fn oldest_pending(&mut self) -> Option<Descriptor> {
        loop {
            let x = (*self.calls.get(self.finished)?)?;
            if !x.is_done() {
                return Some(x);
            }
            self.finished += 1;
        }
    }

    /// Whether there was room for all of them.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
