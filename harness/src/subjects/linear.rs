//! `Queue`, `BoundedQueue` and `Stack`, with items of every layout.

use std::collections::VecDeque;

use arbitrary::Unstructured;
use seniorobj::Patience;
use seniorobj_collections::{BoundedQueue, MAX_BATCH, Queue, Stack};

use super::{Call, Cost, Object, Perform, Reply, Subject, drain, rebox};
use crate::items::{Item, Padded, Payload, Words};
use LinearVerb::{ForcePush, Len, Peek, Pop, PopBatch, Push, PushBatch};

const LONGEST: u8 = MAX_BATCH as u8;

/// Which collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `Queue`.
    Queue,
    /// `BoundedQueue`, with room for a few more items than it starts with.
    Bounded,
    /// `Stack`.
    Stack,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Queue, Self::Bounded, Self::Stack];
}

/// Which items. Only those that are `Copy` can be peeked at, and only the others count drops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One word with a destructor.
    OwnedWord,
    /// Four words with a destructor.
    OwnedWords,
    /// Too large to be stored in place, with a destructor.
    OwnedBox,
    /// One word.
    CopyWord,
    /// Four words.
    CopyWords,
    /// Too large to be stored in place.
    CopyBox,
}

impl Layout {
    const ALL: [Self; 6] = [
        Self::OwnedWord,
        Self::OwnedWords,
        Self::OwnedBox,
        Self::CopyWord,
        Self::CopyWords,
        Self::CopyBox,
    ];
}

/// One of the three linear collections.
#[derive(Clone, Copy, Debug)]
pub struct Linear {
    /// Which.
    pub kind: Kind,
    /// Of what.
    pub layout: Layout,
    /// How many items it starts with.
    pub len: u8,
    /// How many have passed through it before, which brings a queue to the end of a block.
    pub worn: u8,
    /// How many more fit in a bounded queue. If it is odd, the others reserve that capacity.
    pub room: u8,
}

/// The operations of [`Linear`]. The argument of a batch is its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the method of that name")]
pub enum LinearVerb {
    Push,
    Pop,
    /// `len` for items that cannot be peeked at.
    Peek,
    Len,
    PushBatch,
    PopBatch,
    /// `push` where there is no bound.
    ForcePush,
}

impl Linear {
    fn capacity(&self) -> usize {
        let bound = usize::from(self.len + self.room).max(1);
        if self.kind == Kind::Bounded { bound } else { usize::MAX }
    }

    fn is_buffered(&self) -> bool {
        matches!(self.layout, Layout::OwnedBox | Layout::CopyBox)
    }

    fn is_copy(&self) -> bool {
        matches!(self.layout, Layout::CopyWord | Layout::CopyWords | Layout::CopyBox)
    }
}

impl Subject for Linear {
    type Verb = LinearVerb;
    type State = VecDeque<u32>;

    const VERBS: &[LinearVerb] = &[Push, Pop, Peek, Len, PushBatch, PopBatch, ForcePush];

    fn arbitrary(bytes: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        Ok(Self {
            kind: *bytes.choose(&Kind::ALL)?,
            layout: *bytes.choose(&Layout::ALL)?,
            len: *bytes.choose(&[0, 0, 1, 1, 2, 3, 5, 33])?,
            worn: *bytes.choose(&[0, 0, 0, 1, 60, 62])?,
            room: bytes.int_in_range(0..=3)?,
        })
    }

    fn argument(&self, verb: LinearVerb, byte: u8) -> u8 {
        match (verb, byte) {
            (PushBatch | PopBatch, 248..) => LONGEST,
            (PushBatch | PopBatch, _) => byte % 3 + 2,
            _ => 0,
        }
    }

    fn build(&self, patience: Patience) -> Box<dyn Object<LinearVerb>> {
        match self.layout {
            Layout::OwnedWord => Any::<Item>::boxed(self, patience, Any::len),
            Layout::OwnedWords => Any::<Padded<3>>::boxed(self, patience, Any::len),
            Layout::OwnedBox => Any::<Padded<4>>::boxed(self, patience, Any::len),
            Layout::CopyWord => Any::<Words<1>>::boxed(self, patience, Any::peek),
            Layout::CopyWords => Any::<Words<4>>::boxed(self, patience, Any::peek),
            Layout::CopyBox => Any::<Words<5>>::boxed(self, patience, Any::peek),
        }
    }

    fn prepare(&self, perform: &mut Perform<'_, LinearVerb>) {
        for (verb, count) in [(PushBatch, self.worn), (PushBatch, self.len), (PopBatch, self.worn)]
        {
            for done in (0..count).step_by(MAX_BATCH) {
                _ = perform(verb, LONGEST.min(count - done));
            }
        }
    }

    fn inspect(&self, perform: &mut Perform<'_, LinearVerb>) {
        _ = perform(Len, 0);
        drain(perform, PopBatch, LONGEST);
        _ = perform(Push, 0);
    }

    fn specify(&self, items: &mut VecDeque<u32>, call: Call<LinearVerb>) -> Reply {
        let is_stack = self.kind == Kind::Stack;
        let count = if matches!(call.verb, PushBatch | PopBatch) { call.argument } else { 1 };
        let pop =
            |items: &mut VecDeque<_>| if is_stack { items.pop_back() } else { items.pop_front() };
        Ok(match call.verb {
            Push | PushBatch => {
                let mut offered = call.fresh..call.fresh + u32::from(count);
                items.extend(offered.by_ref().take(self.capacity() - items.len()));
                offered.collect()
            }
            Pop | PopBatch => (0..count).map_while(|_| pop(items)).collect(),
            Peek if self.is_copy() => {
                Vec::from_iter(if is_stack { items.back() } else { items.front() }.copied())
            }
            Peek | Len => vec![items.len() as u32],
            ForcePush => {
                items.push_back(call.fresh);
                Vec::from_iter((items.len() > self.capacity()).then(|| pop(items)).flatten())
            }
        })
    }

    fn cost(&self, call: Call<LinearVerb>, _: u64) -> Cost {
        let words =
            if matches!(self.layout, Layout::OwnedWords | Layout::CopyWords) { 4 } else { 1 };
        let items = u64::from(call.argument.max(1));
        // A batch travels as a whole array, however short it is.
        let carried = if call.argument > 0 { MAX_BATCH as u64 } else { 0 };
        // The head may have to be sought on both locks, fetched twice and given back.
        let own = match (self.kind, call.verb) {
            (Kind::Bounded, Push | PushBatch | ForcePush) => 5,
            (Kind::Bounded, PopBatch) => 14,
            (Kind::Bounded, _) => 7,
            _ => 1,
        };
        // Taking a buffer and giving one back are calls on a queue that keeps the default patience.
        let buffers = if self.is_buffered() { 2 * items } else { 0 };
        let accesses = 16 + 2 * words * items + carried;
        Cost { thunks: own + buffers, accesses, direct_steps: 20 + 300 * buffers }
    }

    fn is_signal_safe(&self) -> bool {
        self.kind == Kind::Bounded || !self.is_buffered()
    }
}

enum Collection<T> {
    Queue(Queue<T>),
    Bounded(BoundedQueue<T>),
    Stack(Stack<T>),
}

struct Any<T> {
    collection: Collection<T>,
    look: fn(&Self) -> Vec<u32>,
}

macro_rules! on_any {
    ($any:expr, $items:ident => $body:expr) => {
        match &$any.collection {
            Collection::Queue($items) => $body,
            Collection::Bounded($items) => $body,
            Collection::Stack($items) => $body,
        }
    };
}

fn values<T: Payload>(items: impl IntoIterator<Item = T>) -> Vec<u32> {
    items.into_iter().map(|item| item.value()).collect()
}

impl<T: Payload> Any<T> {
    fn boxed(subject: &Linear, patience: Patience, look: fn(&Self) -> Vec<u32>) -> Box<Self> {
        let reserved =
            if subject.room % 2 == 1 { usize::from(subject.len + subject.room) } else { 0 };
        let collection = match subject.kind {
            Kind::Queue if reserved > 0 => {
                Collection::Queue(Queue::with_capacity(reserved).with_patience(patience))
            }
            Kind::Stack if reserved > 0 => {
                Collection::Stack(Stack::with_capacity(reserved).with_patience(patience))
            }
            Kind::Queue => Collection::Queue(Queue::new().with_patience(patience)),
            Kind::Stack => Collection::Stack(Stack::new().with_patience(patience)),
            Kind::Bounded => {
                Collection::Bounded(BoundedQueue::new(subject.capacity()).with_patience(patience))
            }
        };
        Box::new(Self { collection, look })
    }

    fn len(&self) -> Vec<u32> {
        vec![on_any!(self, items => items.len()) as u32]
    }

    fn peek(&self) -> Vec<u32>
    where
        T: Copy,
    {
        values(on_any!(self, items => items.peek()))
    }
}

impl<T: Payload> Object<LinearVerb> for Any<T> {
    fn perform(&self, call: Call<LinearVerb>) -> Vec<u32> {
        let item = || T::new(call.fresh);
        let batch = (call.fresh..call.fresh + u32::from(call.argument)).map(T::new);
        let mut found = Vec::new();
        match (call.verb, &self.collection) {
            (Peek, _) => return (self.look)(self),
            (Len, _) => return self.len(),
            (Pop, _) => found.extend(on_any!(self, items => items.pop())),
            (PopBatch, _) => {
                let count = on_any!(self, all => all.pop_batch(call.argument.into(), &mut found));
                assert_eq!(count, found.len());
            }
            (Push, Collection::Bounded(queue)) => found.extend(queue.push(item()).err()),
            (ForcePush, Collection::Bounded(queue)) => found.extend(queue.force_push(item())),
            (PushBatch, Collection::Bounded(queue)) => {
                found.extend(queue.push_batch(batch).err().into_iter().flatten());
            }
            (Push | ForcePush, Collection::Queue(queue)) => queue.push(item()),
            (Push | ForcePush, Collection::Stack(stack)) => stack.push(item()),
            (PushBatch, Collection::Queue(queue)) => queue.push_batch(batch),
            (PushBatch, Collection::Stack(stack)) => stack.push_batch(batch),
        }
        values(found)
    }

    fn relocate(mut self: Box<Self>, rebuild: bool) -> Box<dyn Object<LinearVerb>> {
        match &mut self.collection {
            Collection::Queue(queue) if rebuild => queue.shrink_to_fit(),
            Collection::Stack(stack) if rebuild => stack.shrink_to_fit(),
            _ => {}
        }
        rebox(self)
    }
}
