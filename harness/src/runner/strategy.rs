//! Ways to choose who takes the next step.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::ThreadId;

/// Chooses who takes each step.
pub trait Strategy {
    /// One of `runnable`, which is sorted and not empty.
    fn pick(&mut self, runnable: &[ThreadId]) -> ThreadId;
}

/// The seeded strategies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Schedule {
    /// Any thread at every step.
    Uniform,
    /// Any thread for a burst of 1 to 256 steps, mostly short.
    Bursty,
    /// The thread of highest priority, which now and then drops to the lowest, as in PCT
    /// (probabilistic concurrency testing).
    Priorities,
    /// Short bursts, in which a thread now and then stalls for up to 4,096 steps of the others.
    Stalls,
}

impl Schedule {
    /// Every one.
    pub const ALL: [Self; 4] = [Self::Uniform, Self::Bursty, Self::Priorities, Self::Stalls];

    /// The strategy that `seed` decides.
    pub fn seeded(self, seed: u64) -> Box<dyn Strategy> {
        let mut rng = Rng::with_seed(seed);
        match self {
            Self::Uniform => Box::new(Bursts::new(rng, 0)),
            Self::Bursty => Box::new(Bursts::new(rng, 8)),
            Self::Priorities => {
                let steps_per_change = 16 << rng.u32(..6);
                Box::new(Priorities { rng, steps_per_change, ranks: BTreeMap::new(), lowest: 0 })
            }
            Self::Stalls => {
                Box::new(Stalls { bursts: Bursts::new(rng, 3), now: 0, wakes: BTreeMap::new() })
            }
        }
    }
}

/// A thread's run of consecutive steps.
#[derive(Debug, Default)]
struct Turn(Option<(ThreadId, u32)>);

impl Turn {
    /// Goes on with this turn if it can, or else with the thread and the length from `next`.
    fn pick(&mut self, runnable: &[ThreadId], next: impl FnOnce() -> (ThreadId, u32)) -> ThreadId {
        let going_on = self.0.filter(|(id, left)| *left > 0 && runnable.contains(id));
        let (id, left) = going_on.unwrap_or_else(next);
        self.0 = Some((id, left - 1));
        id
    }
}

/// From 1 to 2^`doublings`, with each order of magnitude about as likely.
fn length(rng: &mut Rng, doublings: u32) -> u32 {
    let limit = 1 << rng.u32(..=doublings);
    rng.u32(1..=limit)
}

struct Bursts {
    rng: Rng,
    doublings: u32,
    turn: Turn,
}

impl Bursts {
    fn new(rng: Rng, doublings: u32) -> Self {
        Self { rng, doublings, turn: Turn::default() }
    }
}

impl Strategy for Bursts {
    fn pick(&mut self, runnable: &[ThreadId]) -> ThreadId {
        let Self { rng, doublings, turn } = self;
        turn.pick(runnable, || (runnable[rng.usize(..runnable.len())], length(rng, *doublings)))
    }
}

struct Priorities {
    rng: Rng,
    steps_per_change: u32,
    ranks: BTreeMap<ThreadId, i64>,
    lowest: i64,
}

impl Strategy for Priorities {
    fn pick(&mut self, runnable: &[ThreadId]) -> ThreadId {
        let rank = |id: &ThreadId| *self.ranks.entry(*id).or_insert_with(|| self.rng.i64(1..));
        let id = runnable.iter().copied().max_by_key(rank).expect("a thread is runnable");
        if self.rng.u32(..self.steps_per_change) == 0 {
            self.lowest -= 1;
            self.ranks.insert(id, self.lowest);
        }
        id
    }
}

struct Stalls {
    bursts: Bursts,
    now: u64,
    /// When each stalled thread may go on.
    wakes: BTreeMap<ThreadId, u64>,
}

impl Strategy for Stalls {
    fn pick(&mut self, runnable: &[ThreadId]) -> ThreadId {
        self.now += 1;
        let is_awake = |id: &ThreadId| self.wakes.get(id).is_none_or(|&wake| wake <= self.now);
        let mut id = self.bursts.pick(runnable);
        if !is_awake(&id) {
            let soonest = runnable.iter().copied().min_by_key(|id| self.wakes.get(id).copied());
            id = soonest.expect("a thread is runnable");
        }
        let rng = &mut self.bursts.rng;
        if rng.u32(..64) == 0 {
            self.wakes.insert(id, self.now + u64::from(length(rng, 6)) * 64);
        }
        id
    }
}

/// A schedule spelt out in bytes, for a fuzzer to mutate.
///
/// Each pair is a turn: a thread, and how long it runs. Lengths up to 128 are exact, and the rest
/// go up in sixteens. After the last pair the threads take turns of one step.
#[derive(Debug)]
pub struct FromBytes<'a> {
    pairs: std::slice::ChunksExact<'a, u8>,
    turn: Turn,
    rotation: usize,
}

impl<'a> FromBytes<'a> {
    /// Follows `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { pairs: bytes.chunks_exact(2), turn: Turn::default(), rotation: 0 }
    }
}

impl Strategy for FromBytes<'_> {
    fn pick(&mut self, runnable: &[ThreadId]) -> ThreadId {
        self.turn.pick(runnable, || {
            self.rotation += 1;
            let (who, length) = match self.pairs.next() {
                Some(&[who, short @ ..128]) => (usize::from(who), u32::from(short) + 1),
                Some(&[who, long]) => (usize::from(who), 128 + u32::from(long - 127) * 16),
                _ => (self.rotation, 1),
            };
            (runnable[who % runnable.len()], length)
        })
    }
}
