//! The calls that may come next: those not yet placed that no unplaced call precedes.
//!
//! A list holds indices of slots. Calls that return come first, earliest return first. Pending
//! calls follow by family, and only the earliest unused one of each family is listed.

use super::machine::{Machine, Move, Slot};
use crate::history::NEVER;
use hashbrown::HashMap;

/// The slots, with the rules for their lists.
pub(super) struct Agenda {
    pub slots: Vec<Slot>,
    /// For a pending slot, the next of its family.
    next_twin: HashMap<usize, usize>,
}

impl Agenda {
    pub fn new(slots: Vec<Slot>) -> Self {
        let (mut latest, mut next_twin) = (HashMap::new(), HashMap::new());
        for (index, slot) in slots.iter().enumerate().filter(|(_, slot)| slot.is_pending()) {
            next_twin.extend(latest.insert(slot.family, index).map(|earlier| (earlier, index)));
        }
        Self { slots, next_twin }
    }

    /// The earliest return in `open`.
    pub fn deadline(&self, open: &[usize]) -> u64 {
        open.first().map_or(NEVER, |&index| self.slots[index].returned)
    }

    /// The calls that return, and the pending ones.
    pub fn split<'a>(&self, open: &'a [usize]) -> (&'a [usize], &'a [usize]) {
        open.split_at(open.partition_point(|&index| !self.slots[index].is_pending()))
    }

    /// Whether a call like `open[choice]` has to return sooner, and so should go first.
    pub fn has_earlier_twin(&self, open: &[usize], choice: usize) -> bool {
        let slot = &self.slots[open[choice]];
        !slot.is_pending() && open[..choice].iter().any(|&at| self.slots[at].family == slot.family)
    }

    pub fn remove(&self, open: &mut Vec<usize>, choice: usize, unopened: usize) {
        let twin = self.slots[open[choice]].is_pending().then(|| self.next_twin.get(&open[choice]));
        match twin.flatten() {
            Some(&twin) if twin < unopened => open[choice] = twin,
            _ => _ = open.remove(choice),
        }
    }

    /// Opens every call that can be, and places the reads that `state` allows, telling `placed`.
    /// Returns the first slot still unopened.
    pub fn refill<X: Machine>(
        &self,
        machine: &X,
        state: &X::State,
        open: &mut Vec<usize>,
        mut unopened: usize,
        mut placed: impl FnMut(Move),
    ) -> usize {
        let mut needs_no_move = |slot: &Slot| {
            let read = Move { position: slot.position, way: 0, deadline: slot.returned };
            slot.read_only
                && (slot.optional || machine.step(state, read).inspect(|_| placed(read)).is_some())
        };
        open.retain(|&index| !needs_no_move(&self.slots[index]));
        let rank = |slot: &Slot| (slot.returned, if slot.is_pending() { slot.family } else { 0 });
        while let Some(slot) = self.slots.get(unopened) {
            if slot.called > self.deadline(open) {
                break;
            }
            if !needs_no_move(slot) {
                let at = open.partition_point(|&other| rank(&self.slots[other]) <= rank(slot));
                let is_listed = at > 0 && rank(&self.slots[open[at - 1]]) == rank(slot);
                if !(slot.is_pending() && is_listed) {
                    open.insert(at, unopened);
                }
            }
            unopened += 1;
        }
        unopened
    }

    /// Whether the pending calls `more` leave every choice that `fewer` do.
    pub fn offers_all_of(&self, more: &[usize], fewer: &[usize]) -> bool {
        let mut more = more.iter();
        fewer.iter().all(|&wanted| {
            let family = self.slots[wanted].family;
            more.any(|&offered| offered <= wanted && self.slots[offered].family == family)
        })
    }
}
