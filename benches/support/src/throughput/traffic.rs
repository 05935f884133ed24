//! The workloads of the tail benchmark, in which only calls that move an item count.

use std::hint::{black_box, spin_loop};
use std::marker::PhantomData;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::thread;

use crossbeam_utils::CachePadded;

use super::runner::trial;
use super::workload::Workload;
use super::{Contender, Meter};
use crate::subjects::Conduit;

/// How far producers may run ahead of the consumer, and the capacity of bounded queues.
pub const WINDOW: usize = 2_048;

const RESIDENT: u64 = 1_000;

/// Items between two updates of the shared counts, which would otherwise be what is measured.
const BURST: u64 = 128;

/// Who pushes and who pops.
#[derive(Clone, Copy, PartialEq)]
pub enum Traffic {
    /// One thread pops without pause, and this many push.
    OneWay(usize),
    /// Each of this many threads alternates pop and push, with 1,000 items resident.
    Exchange(usize),
}

impl Traffic {
    /// How many threads take part.
    pub fn threads(self) -> usize {
        match self {
            Self::OneWay(producers) => producers + 1,
            Self::Exchange(threads) => threads,
        }
    }

    /// Sends this traffic, with items of `WORDS` words, through what `new` makes.
    pub fn through<const WORDS: usize, M: Meter, C: Conduit<[u64; WORDS]>>(
        self,
        name: &str,
        new: impl Fn() -> C + 'static,
    ) -> Contender {
        let prepare = move || match self {
            Self::OneWay(producers) => trial::<M>(OneWay {
                conduit: CachePadded::new(new()),
                shares_cores: producers > 1,
                pushed: CachePadded::default(),
                popped: CachePadded::default(),
                items: PhantomData,
            }),
            Self::Exchange(_) => {
                let conduit = CachePadded::new(new());
                (0..RESIDENT).map(|serial| [serial; WORDS]).for_each(conduit.pusher());
                trial::<M>(Exchange { conduit, items: PhantomData })
            }
        };
        Contender { name: name.to_owned(), prepare: Box::new(prepare) }
    }
}

struct Exchange<C, const WORDS: usize> {
    conduit: CachePadded<C>,
    items: PhantomData<[u64; WORDS]>,
}

impl<C: Conduit<[u64; WORDS]>, const WORDS: usize> Workload for Exchange<C, WORDS> {
    fn worker<M: Meter>(&self, _: usize) -> impl FnMut(&mut M) -> u64 {
        let (mut push, mut pop) = (self.conduit.pusher(), self.conduit.popper());
        move |meter| {
            let Some(item) = meter.attempt(&mut pop) else { return 0 };
            let item = black_box(item);
            meter.call(|| push(item));
            2
        }
    }
}

struct OneWay<C, const WORDS: usize> {
    conduit: CachePadded<C>,
    /// If so, a thread that can do nothing yields.
    shares_cores: bool,
    pushed: CachePadded<AtomicU64>,
    /// The consumer's stores pair with producers' loads, so that they find the room it has made.
    popped: CachePadded<AtomicU64>,
    items: PhantomData<[u64; WORDS]>,
}

impl<C, const WORDS: usize> OneWay<C, WORDS> {
    fn produce(&self, meter: &mut impl Meter, push: &mut impl FnMut([u64; WORDS])) -> u64 {
        let limit = self.popped.load(Acquire) + WINDOW as u64;
        let claim = |pushed| (pushed + BURST <= limit).then_some(pushed + BURST);
        let Ok(first) = self.pushed.fetch_update(Relaxed, Relaxed, claim) else {
            spin_loop();
            return 0;
        };
        for serial in first..first + BURST {
            let item = black_box([serial; WORDS]);
            meter.call(|| push(item));
        }
        BURST
    }

    fn consume(
        &self,
        meter: &mut impl Meter,
        pop: &mut impl FnMut() -> Option<[u64; WORDS]>,
    ) -> u64 {
        let found = (0..BURST).filter_map(|_| black_box(meter.attempt(&mut *pop)));
        let moved = found.count() as u64;
        if moved > 0 {
            self.popped.store(self.popped.load(Relaxed) + moved, Release);
        }
        moved
    }
}

impl<C: Conduit<[u64; WORDS]>, const WORDS: usize> Workload for OneWay<C, WORDS> {
    fn worker<M: Meter>(&self, index: usize) -> impl FnMut(&mut M) -> u64 {
        let mut push = (index != 0).then(|| self.conduit.pusher());
        let mut pop = (index == 0).then(|| self.conduit.popper());
        move |meter| {
            let mut moved = push.as_mut().map_or(0, |push| self.produce(meter, push));
            if let Some(pop) = &mut pop {
                moved = self.consume(meter, pop);
            }
            if moved == 0 && self.shares_cores {
                thread::yield_now();
            }
            moved
        }
    }
}
