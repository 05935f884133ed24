//! What a search has found.

use super::machine::{Machine, Move};
use super::walk::Search;
use crate::budget::{Meter, Stop};
use crate::finding::{Attempt, Decision, Finding, suspects};
use crate::history::Call;

impl<X: Machine> Search<X> {
    /// Runs, and gives the order that got furthest too.
    pub fn attempt(mut self, meter: &mut Meter<'_>) -> Result<Attempt, Stop> {
        Ok(Attempt { dead_end: self.run(meter)?, order: self.best_positions() })
    }

    pub fn best_positions(&self) -> Vec<usize> {
        self.best_order().iter().map(|step| step.position).collect()
    }

    /// Runs, and gives the suspects among the `calls` that the slots were made from.
    pub fn decide<'h, I, O>(
        mut self,
        calls: &[Call<'h, I, O>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, I, O> {
        let dead_end = self.run(meter)?;
        Ok(dead_end
            .map_or(Finding::Linearizable, |dead_end| Finding::Suspects(suspects(calls, dead_end))))
    }

    /// The moves of the order that got furthest.
    pub fn best_order(&self) -> Vec<Move> {
        let parent = |&node: &usize| (node > 0).then(|| self.nodes[node].reached_by.from);
        let lineage: Vec<_> = std::iter::successors(Some(self.best.node), parent).collect();
        let (mut order, mut open, mut unopened) = (Vec::new(), Vec::new(), 0);
        for &node in lineage.iter().rev() {
            let (state, reached_by) = (&self.nodes[node].state, self.nodes[node].reached_by);
            if node > 0 {
                let step = self.move_along(reached_by);
                let choice = if step.is_some() { reached_by.choice as usize } else { 0 };
                self.agenda.remove(&mut open, choice, unopened);
                order.extend(step);
            }
            unopened = self
                .agenda
                .refill(&self.machine, state, &mut open, unopened, |read| order.push(read));
        }
        order
    }

    /// The states in which the call at `position` might have come next, each with its deadline.
    pub fn states_before(&self, position: usize) -> impl Iterator<Item = (&X::State, u64)> {
        (0..self.nodes.len()).filter_map(move |node| {
            let open = self.open_of(node);
            let is_open = open.iter().any(|&index| self.agenda.slots[index].position == position);
            is_open.then(|| (&self.nodes[node].state, self.agenda.deadline(open)))
        })
    }
}
