//! What a thread does around each call.

use std::hint::black_box;
use std::time::Instant;

/// Nanoseconds per call.
pub type Latencies = hdrhistogram::Histogram<u64>;

/// Wraps every call on the collection. Each thread has its own.
pub trait Meter: Default + 'static {
    /// Makes the call.
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R;

    /// The time that each call took, if this meter knows.
    fn into_latencies(self) -> Option<Latencies> {
        None
    }
}

/// Calls back to back.
#[derive(Default)]
pub struct Plain;

impl Meter for Plain {
    #[inline(always)]
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R {
        call()
    }
}

/// Does private work before each call: a chain of 128 multiplications and shifts.
#[derive(Default)]
pub struct Thinking(u64);

impl Meter for Thinking {
    #[inline(always)]
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R {
        let mix = |x: u64, _| (x ^ (x >> 31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 = black_box((0..128).fold(black_box(self.0 | 1), mix));
        call()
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
    #[inline(always)]
    fn call<R>(&mut self, call: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = call();
        self.0.saturating_record(start.elapsed().as_nanos() as u64);
        result
    }

    fn into_latencies(self) -> Option<Latencies> {
        Some(self.0)
    }
}
