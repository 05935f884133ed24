//! Every kind of collection behind one dynamic trait, for measurements that are not about speed.

#![expect(missing_docs, reason = "each subject carries its name")]

use std::collections::{BinaryHeap, HashMap as StdMap, VecDeque};
use std::sync::Mutex;

use crossbeam_queue::{ArrayQueue, SegQueue};
use crossbeam_skiplist::SkipSet;
use dashmap::DashMap;
use foldhash::fast::FixedState;
use seniorobj_collections::{
    BoundedQueue, HashMap, KeyedQueue, PriorityQueue, Queue, SeniorObj, Stack, TxHeap, TxMap,
};

use super::{Map, Pool};

/// Something that holds `u64` tokens. Only maps heed the key.
pub trait Store: Send + Sync {
    /// Adds a token and returns the one that it displaced.
    fn put(&self, key: u64, token: u64) -> Option<u64>;

    /// Takes a token.
    fn take(&self, key: u64) -> Option<u64>;

    /// Frees whatever garbage can be freed now.
    fn reclaim(&self);
}

/// A named way to make an empty [`Store`].
#[derive(Clone, Copy)]
pub struct Subject {
    /// The name in tables.
    pub name: &'static str,
    /// Whether it is one of this project's.
    pub ours: bool,
    /// Makes one. Only bounded queues heed the capacity.
    pub new: fn(capacity: usize) -> Box<dyn Store>,
}

const fn ours(name: &'static str, new: fn(usize) -> Box<dyn Store>) -> Subject {
    Subject { name, ours: true, new }
}

const fn peer(name: &'static str, new: fn(usize) -> Box<dyn Store>) -> Subject {
    Subject { ours: false, ..ours(name, new) }
}

/// With a fixed seed, a map grows at the same insertions in every run.
const HASHER: FixedState = FixedState::with_seed(0);

pub const QUEUE: Subject = ours("Queue", |_| pool(Queue::new()));
pub const BOUNDED_QUEUE: Subject = ours("BoundedQueue", |room| pool(BoundedQueue::new(room)));
pub const STACK: Subject = ours("Stack", |_| pool(Stack::new()));
pub const PRIORITY_QUEUE: Subject = ours("PriorityQueue", |_| pool(PriorityQueue::new()));
pub const KEYED_QUEUE: Subject = ours("KeyedQueue", |_| pool(KeyedQueue::new()));
pub const HASH_MAP: Subject = ours("HashMap", |_| map(HashMap::with_hasher(HASHER)));
pub const COMPOSED: Subject = ours("SeniorObj (heap + map)", |_| {
    Box::new(Scheduler(SeniorObj::new((TxHeap::new(), TxMap::new()))))
});

pub const OURS: [Subject; 7] =
    [QUEUE, BOUNDED_QUEUE, STACK, PRIORITY_QUEUE, KEYED_QUEUE, HASH_MAP, COMPOSED];

pub const SEG_QUEUE: Subject = peer("crossbeam SegQueue", |_| pool(SegQueue::new()));
pub const ARRAY_QUEUE: Subject = peer("crossbeam ArrayQueue", |room| pool(ArrayQueue::new(room)));
pub const SKIP_SET: Subject = peer("crossbeam SkipSet", |_| pool(SkipSet::new()));
pub const LOCKED_DEQUE: Subject = peer("Mutex<VecDeque>", |_| pool(Mutex::new(VecDeque::new())));
pub const LOCKED_HEAP: Subject = peer("Mutex<BinaryHeap>", |_| pool(Mutex::new(BinaryHeap::new())));
pub const LOCKED_MAP: Subject =
    peer("Mutex<std HashMap>", |_| map(Mutex::new(StdMap::with_hasher(HASHER))));
pub const PAPAYA: Subject = peer("papaya", |_| map(papaya::HashMap::with_hasher(HASHER)));
pub const DASHMAP: Subject = peer("dashmap", |_| map(DashMap::with_hasher(HASHER)));
pub const SCC: Subject = peer("scc", |_| map(scc::HashMap::with_hasher(HASHER)));

struct PoolStore<P>(P);

fn pool(pool: impl Pool<u64>) -> Box<dyn Store> {
    Box::new(PoolStore(pool))
}

impl<P: Pool<u64>> Store for PoolStore<P> {
    fn put(&self, _: u64, token: u64) -> Option<u64> {
        self.0.push(token);
        None
    }

    fn take(&self, _: u64) -> Option<u64> {
        self.0.pop()
    }

    fn reclaim(&self) {
        self.0.reclaim();
    }
}

/// A [`Map`] as a [`Store`].
pub struct MapStore<M>(pub M);

fn map(map: impl Map<u64>) -> Box<dyn Store> {
    Box::new(MapStore(map))
}

impl<M: Map<u64>> Store for MapStore<M> {
    fn put(&self, key: u64, token: u64) -> Option<u64> {
        self.0.insert(key, token)
    }

    fn take(&self, key: u64) -> Option<u64> {
        self.0.remove(&key)
    }

    fn reclaim(&self) {
        self.0.reclaim();
    }
}

/// Waiting jobs and running jobs under one lock. A job leaves by way of both.
struct Scheduler(SeniorObj<(TxHeap<u64>, TxMap<u64, u64>)>);

impl Store for Scheduler {
    fn put(&self, _: u64, job: u64) -> Option<u64> {
        self.0.apply(move |(waiting, _), tx| waiting.push(tx, job));
        None
    }

    fn take(&self, _: u64) -> Option<u64> {
        let started = self.0.apply(|(waiting, running), tx| {
            let Some(&job) = waiting.pop(tx)? else {
                return Ok(None);
            };
            running.insert(tx, job, job)?;
            Ok(Some(job))
        })?;
        self.0.apply(move |(_, running), tx| Ok(running.remove(tx, &started)?.copied()))
    }

    fn reclaim(&self) {
        self.0.reclaim();
    }
}
