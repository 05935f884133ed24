//! What a thread does around each call.

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Instant;

/// Nanoseconds per call.
pub type Latencies = hdrhistogram::Histogram<u64>;

/// Wraps every call on the collection. Each thread has its own.
pub trait Meter: Default + 'static {
    /// Makes the call.
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R;

    /// Makes a call that counts only if it finds something.
    #[inline]
    fn attempt<R>(&mut self, call: impl FnOnce() -> Option<R>) -> Option<R> {
        self.call(call)
    }

    /// The time that each call took, if this meter knows.
    fn into_latencies(self) -> Option<Latencies> {
        None
    }
}

/// Calls back to back.
#[derive(Default)]
pub struct Plain;

impl Meter for Plain {
    #[inline]
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R {
        call()
    }
}

/// Does private work before each call: a chain of 128 multiplications and shifts.
#[derive(Default)]
pub struct Thinking(u64);

impl Meter for Thinking {
    #[inline]
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R {
        self.0 = think(self.0, 128);
        call()
    }
}

#[inline]
fn think(seed: u64, rounds: u32) -> u64 {
    let mix = |x: u64, _| (x ^ (x >> 31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    black_box((0..rounds).fold(black_box(seed | 1), mix))
}

/// Thinks for a random 0 to 200 ns before each call, and then leaves the call to `M`.
pub struct Working<M> {
    meter: M,
    random: fastrand::Rng,
    most_rounds: u32,
    thought: u64,
}

impl<M: Meter> Default for Working<M> {
    fn default() -> Self {
        static ROUNDS_IN_200_NS: LazyLock<u32> = LazyLock::new(|| {
            const ROUNDS: u32 = 100_000;
            let time = |seed| {
                let start = Instant::now();
                think(seed, ROUNDS);
                start.elapsed().as_nanos()
            };
            (200 * u128::from(ROUNDS) / (0..9).map(time).fold(u128::MAX, u128::min)) as u32
        });
        let (meter, random) = (M::default(), fastrand::Rng::new());
        Self { meter, random, most_rounds: *ROUNDS_IN_200_NS, thought: 0 }
    }
}

impl<M> Working<M> {
    #[inline]
    fn work(&mut self) {
        self.thought = think(self.thought, self.random.u32(..=self.most_rounds));
    }
}

impl<M: Meter> Meter for Working<M> {
    #[inline]
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R {
        self.work();
        self.meter.call(call)
    }

    #[inline]
    fn attempt<R>(&mut self, call: impl FnOnce() -> Option<R>) -> Option<R> {
        self.work();
        self.meter.attempt(call)
    }

    fn into_latencies(self) -> Option<Latencies> {
        self.meter.into_latencies()
    }
}

/// Reads the clock before and after each call.
pub struct Timed(Latencies);

impl Default for Timed {
    fn default() -> Self {
        // Up to a minute, to two significant figures. With fixed bounds, recording never allocates.
        Self(Latencies::new_with_bounds(1, 60_000_000_000, 2).expect("valid bounds"))
    }
}

impl Meter for Timed {
    #[inline]
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = call();
        self.0.saturating_record(start.elapsed().as_nanos() as u64);
        result
    }

    #[inline]
    fn attempt<R>(&mut self, call: impl FnOnce() -> Option<R>) -> Option<R> {
        let start = Instant::now();
        let found = call()?;
        self.0.saturating_record(start.elapsed().as_nanos() as u64);
        Some(found)
    }

    fn into_latencies(self) -> Option<Latencies> {
        Some(self.0)
    }
}
