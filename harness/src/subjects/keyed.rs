//! `KeyedQueue`, which has the specification of [`Priority`]. An item has its priority's value.

use std::cmp::Ordering;

use arbitrary::Unstructured;
use seniorobj::Patience;
use seniorobj_collections::KeyedQueue;

use super::PriorityVerb::{self, Len, Peek, Pop, PopAtLeast, Push, PushIncomparable, Reclaim};
use super::priority::{floor, value};
use super::{Call, Cost, Object, Perform, Priority, Reply, Subject, rebox};
use crate::items::{Item, Padded, Payload, Words, compare, report};

/// How wide the priorities and the items are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Widths {
    /// A word each.
    Narrow,
    /// Two words, and four.
    Wide,
    /// A word, and an item that is too large to be stored in place.
    Buffered,
}

/// A keyed queue.
#[derive(Clone, Copy, Debug)]
pub struct Keyed {
    /// How many items it starts with.
    pub len: u8,
    /// Of what.
    pub widths: Widths,
}

impl Keyed {
    fn plain(self) -> Priority {
        Priority { len: self.len }
    }
}

impl Subject for Keyed {
    type Verb = PriorityVerb;
    type State = Vec<u32>;

    const VERBS: &[PriorityVerb] = &[Push, Pop, PopAtLeast, Peek, Len, Push, Pop];

    fn arbitrary(bytes: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        let widths = *bytes.choose(&[Widths::Narrow, Widths::Wide, Widths::Buffered])?;
        Ok(Self { len: Priority::arbitrary(bytes)?.len, widths })
    }

    fn argument(&self, verb: PriorityVerb, byte: u8) -> u8 {
        self.plain().argument(verb, byte)
    }

    fn build(&self, patience: Patience) -> Box<dyn Object<PriorityVerb>> {
        match self.widths {
            Widths::Narrow => Box::new(Jobs::<1, Item>::new().with_patience(patience)),
            Widths::Wide => Box::new(Jobs::<2, Padded<3>>::new().with_patience(patience)),
            Widths::Buffered => Box::new(Jobs::<1, Padded<4>>::new().with_patience(patience)),
        }
    }

    fn prepare(&self, perform: &mut Perform<'_, PriorityVerb>) {
        self.plain().prepare(perform);
    }

    fn inspect(&self, perform: &mut Perform<'_, PriorityVerb>) {
        self.plain().inspect(perform);
    }

    fn specify(&self, items: &mut Vec<u32>, call: Call<PriorityVerb>) -> Reply {
        self.plain().specify(items, call)
    }

    fn cost(&self, call: Call<PriorityVerb>, calls: u64) -> Cost {
        let cost = self.plain().cost(call, calls);
        // A buffer comes from a queue of free ones, and goes back there.
        let thunks = if self.widths == Widths::Buffered { 2 * cost.thunks } else { cost.thunks };
        Cost { thunks, accesses: 2 * cost.accesses, direct_steps: cost.direct_steps + 40 * thunks }
    }
}

type Jobs<const N: usize, T> = KeyedQueue<Rank<N>, T>;

/// A priority that compares as an [`Item`] does.
#[derive(Clone, Copy, PartialEq)]
struct Rank<const N: usize>(Words<N>);

impl<const N: usize> Eq for Rank<N> {}

impl<const N: usize> Ord for Rank<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        compare(&self.0, &other.0)
    }
}

impl<const N: usize> PartialOrd for Rank<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const N: usize, T: Payload> Object<PriorityVerb> for Jobs<N, T> {
    fn perform(&self, call: Call<PriorityVerb>) -> Vec<u32> {
        let popped = match call.verb {
            Push | PushIncomparable => {
                self.push(Rank(Words::new(value(call))), T::new(value(call)));
                None
            }
            Pop => self.pop(),
            PopAtLeast => self.pop_at_least(Rank(Words::new(floor(call)))),
            Peek => return Vec::from_iter(self.peek_priority().map(|rank| rank.0.value())),
            Len => return vec![self.len() as u32],
            Reclaim => None,
        };
        Vec::from_iter(popped.map(|(Rank(rank), item)| {
            if rank.value() != item.value() {
                report(format!("item {} came with priority {}", item.value(), rank.value()));
            }
            item.value()
        }))
    }

    fn relocate(mut self: Box<Self>, rebuild: bool) -> Box<dyn Object<PriorityVerb>> {
        if rebuild {
            self.shrink_to_fit();
        }
        rebox(self)
    }
}
