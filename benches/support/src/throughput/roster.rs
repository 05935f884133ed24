//! Who runs against whom. To add a contender, implement `Pool` or `Map` and add a line here.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap as StdMap, VecDeque};
use std::marker::PhantomData;
use std::sync::{Mutex, RwLock};

use crossbeam_queue::{ArrayQueue, SegQueue};
use crossbeam_skiplist::{SkipMap, SkipSet};
use dashmap::DashMap;
use foldhash::fast::RandomState;
use seniorobj_collections::{
    BoundedQueue, HashMap, KeyedQueue, Patience, PriorityQueue, Queue, Stack,
};

use super::runner::trial;
use super::workload::MapMix;
use super::{Item, Meter, Pattern, Trial};
use crate::subjects::{Map, PerAccessQueue, Pool, TreiberStack};

/// One of our collections with the work that it is measured on.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// `Queue`, 1,000 resident.
    Queue,
    /// `BoundedQueue`, 1,000 resident.
    BoundedQueue,
    /// `Stack`, 1,000 resident.
    Stack,
    /// `PriorityQueue`, 65,536 resident.
    PriorityQueue,
    /// `KeyedQueue`, 65,536 resident.
    KeyedQueue,
    /// `HashMap`, 98% get, 65,536 keys.
    MapRead,
    /// `HashMap`, half insert and half remove, 65,536 keys.
    MapWrite,
}

/// What varies at run time.
#[derive(Clone, Copy)]
pub struct Setup {
    /// The patience of our collection.
    pub patience: Patience,
    /// Multiplies the number of resident items or keys.
    pub scale: u64,
}

impl Setup {
    /// The default patience and the sizes in [`Family`].
    pub const STANDARD: Self = Self { patience: Patience::DEFAULT, scale: 1 };
}

/// One collection in a comparison.
pub struct Contender {
    /// The name in tables.
    pub name: String,
    /// Makes and fills the collection.
    pub prepare: Box<dyn Fn() -> Box<dyn Trial>>,
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 7] = [
        Self::Queue,
        Self::BoundedQueue,
        Self::Stack,
        Self::PriorityQueue,
        Self::KeyedQueue,
        Self::MapRead,
        Self::MapWrite,
    ];

    /// The name in filters.
    pub fn slug(self) -> &'static str {
        self.names().0
    }

    /// The name in tables.
    pub fn title(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Queue => ("queue", "Queue"),
            Self::BoundedQueue => ("bounded-queue", "BoundedQueue"),
            Self::Stack => ("stack", "Stack"),
            Self::PriorityQueue => ("priority-queue", "PriorityQueue"),
            Self::KeyedQueue => ("keyed-queue", "KeyedQueue"),
            Self::MapRead => ("map-read", "HashMap, 98% get"),
            Self::MapWrite => ("map-write", "HashMap, writes"),
        }
    }

    /// Ours first, then the peer that its target names, then the others. Maps ignore the pattern.
    pub fn contenders<T: Item, P: Pattern, M: Meter>(self, setup: Setup) -> Vec<Contender> {
        let Setup { patience, scale } = setup;
        let (few, many) = (1_000 * scale, 65_536 * scale);
        let capacity = 2_048 * scale as usize;
        let linear = Pools::<T, P, M, false>(few, PhantomData);
        let ranked = Pools::<T, P, M, true>(many, PhantomData);
        let locked_deque = || linear.enter("Mutex<VecDeque>", || Mutex::new(VecDeque::new()));
        let locked_heap = || ranked.enter("Mutex<BinaryHeap>", || Mutex::new(BinaryHeap::new()));
        match self {
            Self::Queue => vec![
                linear.enter(OURS, move || Queue::new().with_patience(patience)),
                linear.enter("SegQueue", SegQueue::new),
                locked_deque(),
                linear.enter("per-access log", PerAccessQueue::default),
            ],
            Self::BoundedQueue => vec![
                linear.enter(OURS, move || BoundedQueue::new(capacity).with_patience(patience)),
                linear.enter("ArrayQueue", move || ArrayQueue::new(capacity)),
                locked_deque(),
            ],
            Self::Stack => vec![
                linear.enter(OURS, move || Stack::new().with_patience(patience)),
                linear.enter("Treiber stack", TreiberStack::default),
                linear.enter("Mutex<Vec>", || Mutex::new(Vec::new())),
            ],
            Self::PriorityQueue => vec![
                ranked.enter(OURS, move || PriorityQueue::new().with_patience(patience)),
                ranked.enter("SkipSet", SkipSet::<Reverse<T>>::new),
                locked_heap(),
            ],
            Self::KeyedQueue => vec![
                ranked.enter(OURS, move || KeyedQueue::new().with_patience(patience)),
                locked_heap(),
            ],
            Self::MapRead => maps::<T, M>(patience, many, 98),
            Self::MapWrite => maps::<T, M>(patience, many, 0),
        }
    }
}

const OURS: &str = "seniorobj";

fn maps<K: Item, M: Meter>(patience: Patience, keys: u64, get_percent: u64) -> Vec<Contender> {
    let maps = Maps::<K, M> { keys, get_percent, types: PhantomData };
    vec![
        maps.enter(OURS, move |hasher| HashMap::with_hasher(hasher).with_patience(patience)),
        maps.enter("papaya", papaya::HashMap::with_hasher),
        maps.enter("dashmap", DashMap::with_hasher),
        maps.enter("scc", scc::HashMap::with_hasher),
        maps.enter("SkipMap", |_| SkipMap::new()),
        maps.enter("Mutex<HashMap>", |hasher| Mutex::new(StdMap::with_hasher(hasher))),
        maps.enter("RwLock<HashMap>", |hasher| RwLock::new(StdMap::with_hasher(hasher))),
    ]
}

/// Gives pools the same work, with this many resident items.
struct Pools<T, P, M, const RANKED: bool>(u64, PhantomData<(T, P, M)>);

impl<T: Item, P: Pattern, M: Meter, const RANKED: bool> Pools<T, P, M, RANKED> {
    fn enter<C: Pool<T>>(&self, name: &str, new: impl Fn() -> C + 'static) -> Contender {
        let resident = self.0;
        Contender {
            name: name.to_owned(),
            prepare: Box::new(move || trial::<M>(P::on::<T, RANKED>(new(), resident))),
        }
    }
}

/// Gives maps the same work.
struct Maps<K, M> {
    keys: u64,
    get_percent: u64,
    types: PhantomData<(K, M)>,
}

impl<K: Item, M: Meter> Maps<K, M> {
    fn enter<C: Map<K>>(&self, name: &str, new: impl Fn(RandomState) -> C + 'static) -> Contender {
        let Self { keys, get_percent, .. } = *self;
        let workload = move || MapMix::new(new(RandomState::default()), keys, get_percent);
        Contender { name: name.to_owned(), prepare: Box::new(move || trial::<M>(workload())) }
    }
}
