//! Regroups a history by value.

use super::role::{CollectionCall, Role};
use crate::history::NEVER;
use crate::vocabulary::Discipline;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hash};

/// The instants at which a call may take effect, both ends included.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: u64,
    pub end: u64,
}

/// Where the pop of a value that stays is put. All such pops overlap, so they fit any order.
const AFTER_THE_END: Span = Span { start: NEVER, end: NEVER };

/// The calls on one value, shortened so that the push can come first and the pop last.
///
/// The value is *surely there* strictly between `push.end` and `pop.start`.
#[derive(Clone)]
pub(super) struct Life {
    pub push: Span,
    pub peeks: Vec<Span>,
    pub pop: Span,
    /// The latest start among the calls known to be on this value.
    last_start: u64,
}

impl Life {
    /// Whether no completed pop returned the value.
    pub fn is_left_over(&self) -> bool {
        self.pop.end == NEVER
    }

    /// Lets a pending pop that began at `called` take this left-over value. `NEVER` undoes that.
    pub fn give_to_pop(&mut self, called: u64) {
        self.pop.start = called.max(self.last_start);
    }

    /// The calls that need the value to be the next to leave.
    pub fn sightings(&self) -> impl Iterator<Item = &Span> {
        self.peeks.iter().chain([&self.pop])
    }

    /// The time by which the value has been the next to leave.
    pub fn first_seen_by(&self) -> u64 {
        self.sightings().fold(NEVER, |time, span| time.min(span.end))
    }

    /// Adds a call on the value to what bounds its push and its pop.
    fn include(&mut self, span: Span) {
        self.push.end = self.push.end.min(span.end);
        self.last_start = self.last_start.max(span.start);
    }

    /// Shortens the pop and the peeks. False if the calls cannot come in the right order.
    fn tighten(&mut self) -> bool {
        self.pop.start = self.pop.start.max(self.last_start);
        for peek in &mut self.peeks {
            *peek =
                Span { start: peek.start.max(self.push.start), end: peek.end.min(self.pop.end) };
        }
        self.push.start <= self.push.end && self.pop.start <= self.pop.end
    }
}

/// Lives and sightings of an empty collection, by index, that are not linearizable together.
#[derive(Default)]
pub(super) struct Conflict {
    pub lives: Vec<usize>,
    pub empties: Vec<usize>,
}

/// How often a value was pushed and popped.
#[derive(Clone, Copy, Default)]
struct Tally {
    pushes: u32,
    pops: u32,
}

/// A history without its duplicated values and its lengths above zero.
pub(super) struct Timeline<'h, T> {
    /// For a priority queue, the greatest value comes first.
    pub lives: Vec<Life>,
    /// The value of each life.
    pub values: Vec<&'h T>,
    pub empties: Vec<Span>,
    /// When each pending pop began, earliest first.
    pub pending_pops: Vec<u64>,
    /// Whether nothing had to be left out.
    pub is_whole: bool,
}

impl<'h, T: Clone + Eq + Hash> Timeline<'h, T> {
    /// Fails with calls that no collection could have answered so, such as a value popped twice.
    pub fn new(
        discipline: &Discipline<T>,
        calls: &[CollectionCall<'h, T>],
    ) -> Result<Self, Vec<CollectionCall<'h, T>>> {
        let (mut empties, mut pending_pops, mut is_whole) = (Vec::new(), Vec::new(), true);
        let expected_values = calls.len().div_ceil(2);
        let mut lives = Vec::with_capacity(expected_values);
        let mut values: Vec<&T> = Vec::with_capacity(expected_values);
        let mut tallies = Vec::with_capacity(expected_values);
        // Small entries keep the table in the cache.
        let mut index_of = HashTable::<u32>::with_capacity(expected_values);
        let hasher = DefaultHashBuilder::default();
        for call in calls {
            let (role, span) = (Role::of(call), Span { start: call.called, end: call.returned });
            is_whole &= !Role::falls_short(call);
            let Some(value) = role.value() else {
                match role {
                    Role::FindsEmpty => empties.push(span),
                    Role::PendingPop => pending_pops.push(call.called),
                    Role::Malformed => return Err(vec![*call]),
                    _ => {}
                }
                continue;
            };
            let entry = index_of.entry(
                hasher.hash_one(value),
                |&index| values[index as usize] == value,
                |&index| hasher.hash_one(values[index as usize]),
            );
            let next = u32::try_from(values.len()).expect("a history has fewer than 2^32 values");
            let index = *entry.or_insert(next).get() as usize;
            if index == values.len() {
                values.push(value);
                tallies.push(Tally::default());
                lives.push(Life {
                    push: AFTER_THE_END,
                    peeks: Vec::new(),
                    pop: AFTER_THE_END,
                    last_start: 0,
                });
            }
            let (Tally { pushes, pops }, life) = (&mut tallies[index], &mut lives[index]);
            life.include(span);
            match role {
                Role::Pushes(_) => (*pushes, life.push.start) = (*pushes + 1, span.start),
                Role::Pops(_) => (*pops, life.pop) = (*pops + 1, span),
                _ => life.peeks.push(span),
            }
        }

        let mut kept = 0;
        for (index, Tally { pushes, pops }) in tallies.into_iter().enumerate() {
            if pushes < pops.max(1) || (pushes == 1 && !lives[index].tighten()) {
                let is_on_value = |call: &_| Role::of(call).value() == Some(values[index]);
                return Err(calls.iter().copied().filter(is_on_value).collect());
            }
            is_whole &= pushes == 1;
            // A pending push that nobody saw may as well not have happened.
            if pushes == 1 && lives[index].push.end != NEVER {
                lives.swap(kept, index);
                values.swap(kept, index);
                kept += 1;
            }
        }
        lives.truncate(kept);
        values.truncate(kept);
        if let Discipline::Greatest(compare) = discipline {
            // Sorting copies avoids a cache miss in the history for each comparison.
            let mut order: Vec<(T, usize)> = values.iter().copied().cloned().zip(0..).collect();
            order.sort_unstable_by(|a, b| compare(&b.0, &a.0));
            (values, lives) =
                order.iter().map(|&(_, index)| (values[index], lives[index].clone())).unzip();
        }
        Ok(Self { lives, values, empties, pending_pops, is_whole })
    }

    /// The calls behind `conflict`, with the pending pops, since they might have resolved it.
    pub fn calls_of(
        &self,
        conflict: &Conflict,
        calls: &[CollectionCall<'h, T>],
    ) -> Vec<CollectionCall<'h, T>> {
        let values: hashbrown::HashSet<_> =
            conflict.lives.iter().map(|&life| self.values[life]).collect();
        let mut empties = 0..;
        let involved = |call: &CollectionCall<'h, T>| match Role::of(call) {
            Role::FindsEmpty => {
                empties.next().is_some_and(|empty| conflict.empties.contains(&empty))
            }
            Role::PendingPop => true,
            role => role.value().is_some_and(|value| values.contains(value)),
        };
        calls.iter().copied().filter(involved).collect()
    }
}
