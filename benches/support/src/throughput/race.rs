//! Runs contenders in turn, round after round, so that a slow spell of the machine hits them alike.

use std::time::Duration;

use super::{Contender, Outcome, Stop};
use crate::allocator::tidy_heap;
use crate::report::{Panel, Series};

/// A run lasts at least this long per thread, so that each gets several time slices.
const TIME_PER_THREAD: Duration = Duration::from_millis(4);

/// How much to measure.
#[derive(Clone, Copy)]
pub struct Effort {
    /// Odd, so that a median is one of the runs.
    pub rounds: usize,
    /// The length of each run.
    pub millis_per_run: u64,
}

impl Effort {
    /// Enough for a first impression.
    pub const QUICK: Self = Self { rounds: 3, millis_per_run: 30 };
}

/// One contender's runs at one number of threads, by round.
#[derive(Default)]
pub struct Runs(Vec<Outcome>);

impl Runs {
    /// The median time per operation.
    pub fn nanos(&self) -> f64 {
        median(self.0.iter().map(Outcome::nanos_per_operation))
    }

    /// The time per operation over `other`'s within each round, least first.
    pub fn ratios_to(&self, other: &Self) -> Vec<f64> {
        let pairs = self.0.iter().zip(&other.0);
        sorted(pairs.map(|(a, b)| a.nanos_per_operation() / b.nanos_per_operation()))
    }

    /// The middle one of those.
    pub fn median_ratio_to(&self, other: &Self) -> f64 {
        median(self.ratios_to(other).into_iter())
    }

    /// The median over the rounds of this quantile of call times. Pooling the rounds would let
    /// one disturbed round set the whole tail.
    pub fn latency(&self, quantile: f64) -> f64 {
        median(self.latencies(quantile))
    }

    /// The median over the rounds of this quantile over `other`'s.
    pub fn median_latency_ratio_to(&self, other: &Self, quantile: f64) -> f64 {
        median(self.latencies(quantile).zip(other.latencies(quantile)).map(|(a, b)| a / b))
    }

    fn latencies(&self, quantile: f64) -> impl Iterator<Item = f64> {
        let rounds = self.0.iter().filter_map(|run| run.latencies.as_ref());
        rounds.map(move |latencies| latencies.value_at_quantile(quantile) as f64)
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let values = sorted(values);
    values[values.len() / 2]
}

/// One contender's results.
pub struct Lane {
    /// The contender's.
    pub name: String,
    /// In the order of the race's thread counts.
    pub by_threads: Vec<Runs>,
}

/// Each round gives each contender a fresh collection, a warm-up and a run per thread count.
pub fn race(contenders: &[Contender], thread_counts: &[usize], effort: Effort) -> Vec<Lane> {
    let empty_lane = |contender: &Contender| Lane {
        name: contender.name.clone(),
        by_threads: thread_counts.iter().map(|_| Runs::default()).collect(),
    };
    let mut lanes: Vec<_> = contenders.iter().map(empty_lane).collect();
    let time = Duration::from_millis(effort.millis_per_run);
    for round in 0..effort.rounds {
        // Nobody always goes first.
        for index in (0..lanes.len()).map(|turn| (turn + round) % contenders.len()) {
            tidy_heap();
            let trial = (contenders[index].prepare)();
            trial.run(thread_counts[0], Stop::After(time / 4));
            for (runs, &threads) in lanes[index].by_threads.iter_mut().zip(thread_counts) {
                let time = time.max(TIME_PER_THREAD * threads as u32);
                runs.0.push(trial.run(threads, Stop::After(time)));
            }
        }
    }
    lanes
}

/// Time per operation against threads.
pub fn throughput_panel(title: &str, thread_counts: &[usize], lanes: &[Lane]) -> Panel {
    let series = |lane: &Lane| Series {
        name: lane.name.clone(),
        nanos: lane.by_threads.iter().map(Runs::nanos).collect(),
    };
    Panel {
        title: title.to_owned(),
        x_labels: thread_counts.iter().map(usize::to_string).collect(),
        series: lanes.iter().map(series).collect(),
    }
}
