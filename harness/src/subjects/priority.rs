//! `PriorityQueue`.

use arbitrary::Unstructured;
use seniorobj::Patience;
use seniorobj_collections::PriorityQueue;

use super::{Call, Cost, Object, Perform, Reply, Subject, drain, rebox};
use crate::items::{Item, Payload};
use PriorityVerb::{Len, Peek, Pop, PopAtLeast, Push, PushIncomparable, Reclaim};

/// A priority queue.
#[derive(Clone, Copy, Debug)]
pub struct Priority {
    /// How many items it starts with.
    pub len: u8,
}

/// The operations of [`Priority`] and [`Keyed`](super::Keyed). An argument is a priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the method of that name")]
pub enum PriorityVerb {
    Push,
    Pop,
    /// Only for a keyed queue.
    PopAtLeast,
    Peek,
    Len,
    Reclaim,
    /// Pushes an item whose `Ord` panics. The queue must not be empty.
    PushIncomparable,
}

/// Items of priority zero are all equal, and all others differ.
pub(super) fn value(call: Call<PriorityVerb>) -> u32 {
    match (call.verb, call.argument) {
        (PushIncomparable, _) => Item::INCOMPARABLE | call.fresh,
        (_, 0) => 0,
        (_, priority) => u32::from(priority) << 20 | call.fresh,
    }
}

/// The least value with the priority of `call`.
pub(super) fn floor(call: Call<PriorityVerb>) -> u32 {
    u32::from(call.argument) << 20
}

impl Subject for Priority {
    type Verb = PriorityVerb;
    /// Sorted.
    type State = Vec<u32>;

    const HAS_GARBAGE: bool = true;

    const VERBS: &[PriorityVerb] = &[Push, Pop, Peek, Len, Reclaim, Push, Pop];

    fn arbitrary(bytes: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        // A leaf has fifteen seats.
        Ok(Self { len: *bytes.choose(&[0, 1, 2, 3, 14, 16, 31])? })
    }

    fn argument(&self, verb: PriorityVerb, byte: u8) -> u8 {
        if matches!(verb, Push | PopAtLeast) { byte % 8 } else { 0 }
    }

    fn build(&self, patience: Patience) -> Box<dyn Object<PriorityVerb>> {
        Box::new(PriorityQueue::<Item>::new().with_patience(patience))
    }

    fn prepare(&self, perform: &mut Perform<'_, PriorityVerb>) {
        (0..self.len).for_each(|index| _ = perform(Push, index % 7 * 3 % 7));
    }

    fn inspect(&self, perform: &mut Perform<'_, PriorityVerb>) {
        drain(perform, Pop, 0);
        _ = perform(Push, 0);
    }

    fn specify(&self, items: &mut Vec<u32>, call: Call<PriorityVerb>) -> Reply {
        Ok(match call.verb {
            Push => {
                items.insert(items.partition_point(|&item| item < value(call)), value(call));
                Vec::new()
            }
            Pop => Vec::from_iter(items.pop()),
            PopAtLeast => Vec::from_iter(items.pop_if(|item| *item >= floor(call))),
            Peek => Vec::from_iter(items.last().copied()),
            Len => vec![items.len() as u32],
            Reclaim => Vec::new(),
            PushIncomparable => return Err(value(call)),
        })
    }

    fn cost(&self, call: Call<PriorityVerb>, calls: u64) -> Cost {
        let most = u64::from(self.len) + calls;
        match call.verb {
            Len => Cost { thunks: 0, accesses: 0, direct_steps: 1 },
            Reclaim => Cost { thunks: most, accesses: 0, direct_steps: 200 + 20 * most },
            _ => Cost::one_thunk(12 + 6 * u64::from(most.ilog2())),
        }
    }
}

impl Object<PriorityVerb> for PriorityQueue<Item> {
    fn perform(&self, call: Call<PriorityVerb>) -> Vec<u32> {
        let mut found = None;
        match call.verb {
            Push | PushIncomparable => self.push(Item::new(value(call))),
            Pop => found = self.pop(),
            PopAtLeast => unreachable!("it is not among the verbs"),
            Peek => found = self.peek(),
            Len => return vec![self.len() as u32],
            Reclaim => self.reclaim(),
        }
        found.iter().map(Item::value).collect()
    }

    fn relocate(mut self: Box<Self>, rebuild: bool) -> Box<dyn Object<PriorityVerb>> {
        if rebuild {
            self.shrink_to_fit();
        }
        rebox(self)
    }
}
