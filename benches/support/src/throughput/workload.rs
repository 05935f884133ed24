//! What the threads of a run do.

use std::hint::black_box;
use std::marker::PhantomData;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use crossbeam_utils::CachePadded;
use seniorobj_collections::MAX_BATCH;

use super::{Item, Meter};
use crate::subjects::{Map, Pool};

const EMPTY: &str = "a pop found nothing while there were items";

/// A filled collection and what to do with it. Its size stays about the same.
pub trait Workload: Sync + 'static {
    /// The step that thread `index` repeats. It returns how many operations it did.
    fn worker<M: Meter>(&self, index: usize) -> impl FnMut(&mut M) -> u64;
}

/// A way to use a [`Pool`].
pub trait Pattern: 'static {
    /// The workload on a pool that holds the first `resident` items. If `RANKED`, the pool
    /// looks at its items, so they must be distinct, and newer ones must rank lower.
    fn on<T: Item, const RANKED: bool>(pool: impl Pool<T>, resident: u64) -> impl Workload;
}

/// The item that is pushed after `serial` others.
#[inline]
fn nth_item<T: Item>(serial: u64) -> T {
    T::from_rank(u64::MAX - serial)
}

struct Filled<Pattern, P, T, const RANKED: bool> {
    pool: CachePadded<P>,
    resident: u64,
    /// Only [`Split`] keeps these up to date.
    pushed: CachePadded<AtomicU64>,
    popped: CachePadded<AtomicU64>,
    types: PhantomData<fn() -> (Pattern, T)>,
}

macro_rules! pattern {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        pub struct $name;

        impl Pattern for $name {
            fn on<T: Item, const RANKED: bool>(pool: impl Pool<T>, resident: u64) -> impl Workload {
                (0..resident).for_each(|serial| pool.push(nth_item(serial)));
                Filled::<Self, _, T, RANKED> {
                    pool: CachePadded::new(pool),
                    resident,
                    pushed: AtomicU64::new(resident).into(),
                    popped: CachePadded::default(),
                    types: PhantomData,
                }
            }
        }
    };
}

pattern! {
    /// Each thread alternates pop and push.
    Alternate
}

impl<P: Pool<T>, T: Item, const RANKED: bool> Workload for Filled<Alternate, P, T, RANKED> {
    fn worker<M: Meter>(&self, _: usize) -> impl FnMut(&mut M) -> u64 {
        let mut serial = 0;
        move |meter| {
            let popped = black_box(meter.call(|| self.pool.pop()).expect(EMPTY));
            serial += 1;
            // Deriving the rank from the popped item saves a counter that threads would fight over.
            let item =
                if RANKED { T::from_rank(popped.rank() - self.resident) } else { nth_item(serial) };
            meter.call(|| self.pool.push(item));
            2
        }
    }
}

pattern! {
    /// Each thread alternates a pop and a push of [`MAX_BATCH`] items. Not for ranked pools.
    Batches
}

impl<P: Pool<T>, T: Item, const RANKED: bool> Workload for Filled<Batches, P, T, RANKED> {
    fn worker<M: Meter>(&self, _: usize) -> impl FnMut(&mut M) -> u64 {
        let mut popped = Vec::with_capacity(MAX_BATCH);
        move |meter| {
            meter.call(|| self.pool.pop_batch(MAX_BATCH, &mut popped));
            assert_eq!(popped.len(), MAX_BATCH, "{EMPTY}");
            meter.call(|| self.pool.push_batch(black_box(&mut popped).drain(..)));
            2 * MAX_BATCH as u64
        }
    }
}

pattern! {
    /// Half of the threads push and half pop. One that is too far ahead, or finds nothing, yields.
    Split
}

/// Calls between two updates of the shared counts, which would otherwise be what is measured.
const BURST: u64 = 128;

impl<P: Pool<T>, T: Item, const RANKED: bool> Filled<Split, P, T, RANKED> {
    fn produce(&self, meter: &mut impl Meter) -> u64 {
        if self.pushed.load(Relaxed) > self.popped.load(Relaxed) + self.resident {
            return 0;
        }
        let first = self.pushed.fetch_add(BURST, Relaxed);
        for item in (first..first + BURST).map(nth_item) {
            meter.call(|| self.pool.push(item));
        }
        BURST
    }

    fn consume(&self, meter: &mut impl Meter) -> u64 {
        let items = (0..BURST).map_while(|_| black_box(meter.call(|| self.pool.pop())));
        let count = items.count() as u64;
        if count > 0 {
            self.popped.fetch_add(count, Relaxed);
        }
        count
    }
}

impl<P: Pool<T>, T: Item, const RANKED: bool> Workload for Filled<Split, P, T, RANKED> {
    fn worker<M: Meter>(&self, index: usize) -> impl FnMut(&mut M) -> u64 {
        // Producer, consumer, consumer, producer: threads that share a core get both roles.
        let produces = matches!(index % 4, 0 | 3);
        move |meter| {
            let done = if produces { self.produce(meter) } else { self.consume(meter) };
            if done < BURST {
                thread::yield_now();
            }
            done
        }
    }
}

/// Uniformly random keys, of which half are present. Writes are half inserts and half removals.
pub(super) struct MapMix<C, K> {
    map: CachePadded<C>,
    keys: Vec<K>,
    get_percent: u64,
}

impl<C: Map<K>, K: Item> MapMix<C, K> {
    pub(super) fn new(map: C, keys: u64, get_percent: u64) -> Self {
        for rank in (0..keys).step_by(2) {
            map.insert(K::from_rank(rank), rank);
        }
        Self {
            map: CachePadded::new(map),
            keys: (0..keys).map(K::from_rank).collect(),
            get_percent,
        }
    }
}

impl<C: Map<K>, K: Item> Workload for MapMix<C, K> {
    fn worker<M: Meter>(&self, _: usize) -> impl FnMut(&mut M) -> u64 {
        let mut random = fastrand::Rng::new();
        // Scales 32 random bits to `0..bound` without a division.
        let below = |bits: u64, bound: u64| (u64::from(bits as u32) * bound) >> 32;
        move |meter| {
            let bits = random.u64(..);
            let key = K::key(&self.keys, below(bits, self.keys.len() as u64) as usize);
            let choice = below(bits >> 32, 100);
            black_box(if choice < self.get_percent {
                meter.call(|| self.map.get(&key))
            } else if choice % 2 == 0 {
                let key = key.into_owned();
                meter.call(|| self.map.insert(key, bits))
            } else {
                meter.call(|| self.map.remove(&key))
            });
            1
        }
    }
}
