//! A history of a collection as a list of pushes and what the other calls want of them.

use crate::history::NEVER;
use crate::monitor::{CollectionCall, Role};
use crate::search::{Machine, Move, Search, Slot, mark_twins};
use hashbrown::HashMap;
use std::hash::Hash;

/// A value, by number.
pub(super) type ValueId = usize;

#[derive(Clone, Copy)]
pub(super) struct Push {
    pub position: usize,
    pub called: u64,
    pub returned: u64,
    pub value: ValueId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Want {
    Pop(ValueId),
    Peek(ValueId),
    Empty,
    /// A pending pop takes whatever is next.
    Any,
    /// The call is not ordered by the search.
    Nothing,
}

pub(crate) struct Ledger {
    /// In the order they began.
    pub(super) pushes: Vec<Push>,
    /// For each position, what the call wants and when it began.
    pub(super) wants: Vec<(Want, u64)>,
}

/// A machine that runs a [`Ledger`].
pub(crate) trait Deferred: Machine + From<Ledger> {
    /// Whether the time of a pop matters only to calls that find nothing.
    const IGNORES_CLOCK: bool;

    /// The positions of the calls of `moves`, and of the pushes that return by `until`, in an order
    /// that the model accepts.
    fn with_pushes(&self, moves: &[Move], until: u64) -> Vec<usize>;

    /// The positions of the pushes whose value might be the next to leave.
    fn next_to_leave(&self, state: &Self::State, deadline: u64) -> Vec<usize>;
}

impl Ledger {
    /// Only pending calls may be optional, and none malformed.
    pub fn search<X: Deferred, T: Eq + Hash>(calls: &[CollectionCall<'_, T>]) -> Search<X> {
        let mut ids = HashMap::new();
        let mut id_of = |value| {
            let next = ids.len();
            *ids.entry(value).or_insert(next)
        };
        let (mut pushes, mut wants, mut slots) = (Vec::new(), Vec::new(), Vec::new());
        // Whether each call began while one that found nothing was running.
        let (mut near_empty, mut empty_until) = (Vec::new(), None);
        for (position, call) in calls.iter().enumerate() {
            let want = match Role::of(call) {
                Role::Pushes(value) => {
                    let (called, returned) = (call.called, call.returned);
                    pushes.push(Push { position, called, returned, value: id_of(value) });
                    Want::Nothing
                }
                Role::Pops(value) => Want::Pop(id_of(value)),
                Role::Peeks(value) => Want::Peek(id_of(value)),
                Role::FindsEmpty => Want::Empty,
                Role::PendingPop => Want::Any,
                Role::Counts | Role::Nothing | Role::Malformed => Want::Nothing,
            };
            if want == Want::Empty {
                empty_until = empty_until.max(Some(call.returned));
            }
            if want != Want::Nothing {
                slots.push(Slot::new(position, call, want == Want::Empty));
            }
            wants.push((want, call.called));
            near_empty.push(empty_until >= Some(call.called));
        }
        // Equal calls differ in how late they make the clock, which matters to a stack's next push
        // and to a call that finds nothing.
        mark_twins(&mut slots, |slot| {
            let is_free =
                slot.returned == NEVER || (X::IGNORES_CLOCK && !near_empty[slot.position]);
            is_free.then_some(wants[slot.position].0)
        });
        Search::new(Self { pushes, wants }.into(), slots)
    }
}

/// The positions of `timed` by time, and at equal times in the order given.
pub(super) fn in_time_order(mut timed: Vec<(u64, usize)>) -> Vec<usize> {
    timed.sort_by_key(|&(time, _)| time);
    timed.into_iter().map(|(_, position)| position).collect()
}
