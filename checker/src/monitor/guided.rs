//! Steers the general search when the monitors cannot finish the job.
//!
//! The search learns that it ordered two pushes wrongly only at their pops, and by then it has an
//! exponential number of later choices to undo. This model refuses the wrong order at the push.

use super::lives::{Life, Span, Timeline};
use crate::history::NEVER;
use crate::model::Model;
use crate::vocabulary::{CollectionOp, CollectionOutput, Discipline};
use hashbrown::HashMap;
use std::collections::VecDeque;
use std::hash::Hash;

pub(crate) struct Guided<'a, T> {
    discipline: &'a Discipline<T>,
    lives: HashMap<&'a T, Life>,
}

impl<'a, T: Eq + Hash> Guided<'a, T> {
    pub(super) fn new(discipline: &'a Discipline<T>, mut timeline: Timeline<'a, T>) -> Self {
        let earliest_pending = timeline.pending_pops.first().copied().unwrap_or(NEVER);
        let left_over = timeline.lives.iter_mut().filter(|life| life.is_left_over());
        left_over.for_each(|life| life.give_to_pop(earliest_pending));
        Self { discipline, lives: timeline.values.into_iter().zip(timeline.lives).collect() }
    }

    /// Whether the later pops rule out pushing `new` while `values` are there.
    fn is_doomed(&self, values: &VecDeque<T>, new: &T) -> bool {
        let Some(new) = self.lives.get(new) else {
            return false;
        };
        let mut older = values.iter().filter_map(|value| self.lives.get(value));
        match self.discipline {
            Discipline::Oldest => {
                let at_front_by = new.first_seen_by();
                older.any(|old| at_front_by < old.pop.start)
            }
            Discipline::Newest => older.any(|old| {
                let is_buried = |peek: &Span| new.push.end < peek.start && peek.end < new.pop.start;
                old.pop.end < new.pop.start || old.peeks.iter().any(is_buried)
            }),
            // The order of pushes leaves no trace.
            Discipline::Greatest(_) => false,
        }
    }
}

impl<T: Clone + Eq + Hash> Model for Guided<'_, T> {
    type State = VecDeque<T>;
    type Input = CollectionOp<T>;
    type Output = CollectionOutput<T>;

    fn init(&self) -> VecDeque<T> {
        self.discipline.init()
    }

    fn step(
        &self,
        values: &VecDeque<T>,
        input: &Self::Input,
        output: Option<&Self::Output>,
    ) -> Option<VecDeque<T>> {
        match input {
            CollectionOp::Push(new) if self.is_doomed(values, new) => None,
            _ => self.discipline.step(values, input, output),
        }
    }

    fn is_read_only(&self, input: &Self::Input, output: Option<&Self::Output>) -> bool {
        self.discipline.is_read_only(input, output)
    }
}
