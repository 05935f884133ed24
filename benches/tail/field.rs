//! The contenders, and one race between some of them.

use std::collections::VecDeque;
use std::sync::Mutex;

use seniorobj_bench_support::report::{Section, figure, time};
use seniorobj_bench_support::subjects::{ArrayQueue, Rtrb, SegQueue, TreiberStack, Wcq};
use seniorobj_bench_support::throughput::{
    Contender, Effort, Meter, Plain, Runs, Timed, Traffic, WINDOW, Working, race,
};
use seniorobj_collections::{BoundedQueue, Patience, Queue, Stack};

const EFFORT: Effort = Effort { rounds: 9, millis_per_run: 24 };

/// Not the maximum, which shows the operating system.
pub const PERCENTILES: [(&str, f64); 4] =
    [("p50", 0.5), ("p99", 0.99), ("p99.9", 0.999), ("p99.99", 0.9999)];

#[derive(Clone, Copy, PartialEq)]
pub enum Entrant {
    Queue(Patience),
    Bounded(Patience),
    Stack(Patience),
    SegQueue,
    ArrayQueue,
    Treiber,
    Mutex,
    Rtrb,
    Wcq,
}

impl Entrant {
    pub fn name(self) -> &'static str {
        match self {
            Self::Queue(_) => "Queue",
            Self::Bounded(_) => "BoundedQueue",
            Self::Stack(_) => "Stack",
            Self::SegQueue => "SegQueue",
            Self::ArrayQueue => "ArrayQueue",
            Self::Treiber => "Treiber stack",
            Self::Mutex => "Mutex<VecDeque>",
            Self::Rtrb => "rtrb",
            Self::Wcq => "wcq",
        }
    }

    fn enter<const WORDS: usize, M: Meter>(self, traffic: Traffic) -> Contender {
        macro_rules! through {
            ($new:expr) => {
                traffic.through::<WORDS, M, _>(self.name(), move || $new)
            };
        }
        match self {
            Self::Queue(patience) => through!(Queue::new().with_patience(patience)),
            Self::Bounded(patience) => through!(BoundedQueue::new(WINDOW).with_patience(patience)),
            Self::SegQueue => through!(SegQueue::new()),
            Self::ArrayQueue => through!(ArrayQueue::new(WINDOW)),
            Self::Mutex => through!(Mutex::new(VecDeque::new())),
            Self::Rtrb => through!(Rtrb::default()),
            // The rest run with one word only, which keeps the build short.
            _ if WORDS != 1 => unreachable!("{} has no large items", self.name()),
            Self::Stack(patience) => through!(Stack::new().with_patience(patience)),
            Self::Treiber => through!(TreiberStack::default()),
            Self::Wcq => through!(Wcq::default()),
        }
    }
}

/// What the threads do, and whether they work for 0 to 200 ns before each call.
#[derive(Clone, Copy)]
pub struct Load {
    pub traffic: Traffic,
    pub works: bool,
}

impl Load {
    pub fn title(self) -> String {
        let traffic = match self.traffic {
            Traffic::OneWay(1) => "producer and consumer".to_owned(),
            Traffic::OneWay(producers) => format!("{producers} producers and a consumer"),
            Traffic::Exchange(1) => "one thread".to_owned(),
            Traffic::Exchange(threads) => format!("{threads} push and pop"),
        };
        traffic + if self.works { ", with work" } else { "" }
    }

    pub fn race<const WORDS: usize>(self, section: &Section, entrants: &[Entrant]) -> Vec<Results> {
        // Reading the clock slows a thread and so eases contention: throughput has its own runs.
        let run = |enter: fn(Entrant, Traffic) -> Contender| {
            let field: Vec<_> = entrants.iter().map(|&one| enter(one, self.traffic)).collect();
            let lanes =
                race(&field, &[self.traffic.threads()], section.effort(EFFORT, Effort::QUICK));
            lanes.into_iter().flat_map(|lane| lane.by_threads)
        };
        let runs = if WORDS == 1 && self.works {
            run(Entrant::enter::<1, Working<Plain>>).zip(run(Entrant::enter::<1, Working<Timed>>))
        } else {
            run(Entrant::enter::<WORDS, Plain>).zip(run(Entrant::enter::<WORDS, Timed>))
        };
        runs.map(|(plain, timed)| Results { plain, timed }).collect()
    }
}

/// One contender's runs.
pub struct Results {
    pub plain: Runs,
    pub timed: Runs,
}

impl Results {
    pub fn headers() -> impl Iterator<Item = &'static str> {
        ["ns per call"].into_iter().chain(PERCENTILES.map(|(name, _)| name))
    }

    pub fn percentiles(&self) -> [f64; PERCENTILES.len()] {
        PERCENTILES.map(|(_, quantile)| self.timed.latency(quantile))
    }

    pub fn cells(&self) -> impl Iterator<Item = String> + use<> {
        [figure(self.plain.nanos())].into_iter().chain(self.percentiles().map(time))
    }
}
