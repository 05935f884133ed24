//! Every bound that the tests assert, as a formula. `docs/paper.md` derives them.
//!
//! A step is one atomic access. The constants count the accesses in the engine's source, for a
//! process with fewer than 512 seats, so they change when that source does.

use std::fmt;

use seniorobj::internal::testing::{LEVELS, Mask};

use super::{Cost, Protocol};

/// Reading the owner: both halves, the note of a closed log, two to find the record, one in it.
const READ_OWNER: u64 = 6;

/// Learning which call is pending in a slot: two to find the record, four in it.
const READ_SLOT: u64 = 6;

/// One quantity of one call, and the most it may be.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// What is counted.
    pub name: &'static str,
    /// How many there were.
    pub measured: u64,
    /// The bound.
    pub limit: u64,
}

impl Reading {
    /// The `measured` number of `name`, which should not exceed `limit`.
    pub fn new(name: &'static str, measured: u64, limit: u64) -> Self {
        Self { name, measured, limit }
    }

    /// Panics if the bound is broken.
    pub fn check(self) {
        assert!(self.measured <= self.limit, "a bound is broken: {self}");
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} of {}", self.name, self.measured, self.limit)
    }
}

/// The paper's three limits, for a call with a charge set of size `m`.
pub fn paper_readings(cost: &Cost, m: u64) -> [Reading; 3] {
    [
        Reading::new("bypasses", cost.bypasses, 4 * m + 3),
        Reading::new("tenures", cost.tenures, 5 * m + 5),
        Reading::new("charges", cost.charges, 7 * m + 6),
    ]
}

/// The size of a plain thunk.
#[derive(Clone, Copy, Debug)]
pub struct Thunk {
    /// The words it captures.
    pub captured: u64,
    /// The words of its result.
    pub result: u64,
    /// The steps of its own code: two for a load and four for a store.
    pub body: u64,
    /// The cells it stores to.
    pub stores: u64,
}

impl Thunk {
    /// The thunk of [`Engine::tally`](super::Engine::tally), which has at most 64 words.
    pub fn tally(width: usize) -> Self {
        Self { captured: 0, result: 1, body: 6 * width as u64, stores: width as u64 }
    }

    /// Its stores, its result and its done mark.
    fn entries(self) -> u64 {
        self.stores + self.result + 1
    }

    /// Fetching it, running it, planning its result and done mark, and trying to commit.
    fn attempt(self) -> u64 {
        (3 + self.captured) + self.body + (5 * (self.result + 1) + 1) + 3
    }

    /// The steps of a service that nobody else takes part in.
    pub fn served_alone(self) -> u64 {
        self.attempt() + 5 * self.entries() + 2
    }

    /// The paper's `T`: the attempt loses, and the helper then applies the winner's log.
    pub fn service(self) -> u64 {
        self.attempt() + (READ_OWNER + 1) + (6 * self.entries() + 2)
    }
}

/// The bounds of a shipped back end.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// Tenures that can begin or go on while the call is guarded, per senior.
    guarded_per_senior: u64,
    /// Times that a finished senior can be the candidate.
    openings_per_senior: u64,
    /// The steps of each operation on the candidate.
    publish_and_withdraw: u64,
    republish: u64,
    read: u64,
    reset: u64,
}

impl Bounds {
    /// For a process that has had at most `threads` threads in calls at once.
    pub fn of(protocol: Protocol, threads: u64) -> Self {
        match protocol {
            Protocol::Minimum => Self {
                guarded_per_senior: 3,
                openings_per_senior: 2,
                publish_and_withdraw: 2,
                republish: 2,
                read: 1 + READ_SLOT,
                reset: 2,
            },
            Protocol::Mask => {
                let shared = u64::from(threads > Mask::LANES as u64);
                let shared_words = (threads * LEVELS as u64).div_ceil(u64::BITS.into());
                Self {
                    guarded_per_senior: 1,
                    openings_per_senior: 0,
                    publish_and_withdraw: 2 + 4 * shared,
                    republish: 0,
                    read: 1 + READ_SLOT * threads + shared * (1 + 2 * shared_words),
                    reset: 0,
                }
            }
            Protocol::Flawed(flaw) => panic!("{flaw:?} has no bound"),
        }
    }

    /// The seniors', one later call's in each guarded interval, and the call's own.
    fn guarded_tenures(self, seniority: u64) -> u64 {
        self.guarded_per_senior * seniority + 2
    }

    fn openings(self, seniority: u64) -> u64 {
        self.openings_per_senior * seniority
    }

    /// Thunks served: 5β + 2 on the minimum, β + 2 on the mask.
    pub fn helped(self, seniority: u64) -> u64 {
        self.guarded_tenures(seniority) + self.openings(seniority)
    }

    /// Turns of the loop: 11β + 6 on the minimum, 3β + 6 on the mask.
    pub fn turns(self, seniority: u64) -> u64 {
        3 * self.guarded_tenures(seniority) + self.openings(seniority)
    }

    /// Steps from the ticket to the withdrawal, outside services: 181β + 107 on the minimum.
    pub fn management(self, seniority: u64) -> u64 {
        let opening = 1 + self.republish + READ_OWNER;
        // The five kinds of turn that matter, by what they find.
        let log = opening + 3;
        let call = log + self.reset;
        let candidate = opening + self.read + 1;
        let lost = candidate + self.reset.max(1);
        let won = candidate + 1 + 3 + self.reset;
        let announce_and_last_test = 4;
        announce_and_last_test
            + self.publish_and_withdraw
            + self.guarded_tenures(seniority) * (lost + call + log)
            + self.openings(seniority) * won
            // The last turn may be of any kind.
            + (won - log)
    }

    /// A back-off, the idle test, the thunk, a look at the candidate, and the CAS or a reset.
    pub fn first_try(self, thunk: Thunk) -> u64 {
        2 + 4 + thunk.body + (1 + self.read) + 3
    }

    /// All steps of a call on an object that has this plain thunk and allows `tries` first tries.
    pub fn steps(self, seniority: u64, thunk: Thunk, tries: u8) -> u64 {
        let (write_thunk, ticket, collect) = (thunk.captured + 1, 1, thunk.result + 1);
        u64::from(tries) * self.first_try(thunk)
            + (write_thunk + ticket + collect)
            + self.management(seniority)
            + self.helped(seniority) * thunk.service()
    }

    /// What holds for a call on any object: the paper's limits and the lock's own.
    pub fn readings(self, cost: &Cost) -> Vec<Reading> {
        let (counts, seniority) = (cost.counts, cost.counts.seniority);
        let own = [
            Reading::new("thunks helped", cost.helped, self.helped(seniority)),
            Reading::new("turns", cost.turns, self.turns(seniority)),
            Reading::new("management steps", counts.management_steps(), self.management(seniority)),
        ];
        own.into_iter().chain(paper_readings(cost, seniority)).collect()
    }

    /// The same with the steps that depend on the thunk.
    pub fn readings_with(self, cost: &Cost, thunk: Thunk, tries: u8) -> Vec<Reading> {
        let counts = cost.counts;
        let mut readings = self.readings(cost);
        readings.extend([
            Reading::new("service steps", counts.service_steps, cost.helped * thunk.service()),
            Reading::new("steps", counts.steps, self.steps(counts.seniority, thunk, tries)),
        ]);
        readings
    }
}

/// The bounds of Algorithm 1 as printed, for a charge set of size `m` and a service of `service`
/// steps. A tenure takes at most two turns, any other charge one, and a turn 11 steps.
pub fn printed_readings(cost: &Cost, m: u64, service: u64) -> Vec<Reading> {
    let (tenures, openings) = (5 * m + 5, 2 * m + 1);
    let turns = 2 * tenures + openings;
    let key_last_test_and_result = 3;
    let steps = key_last_test_and_result + 11 * turns + tenures * service;
    let own = [
        Reading::new("turns", cost.turns, turns),
        Reading::new("service steps", cost.counts.service_steps, cost.helped * service),
        Reading::new("steps", cost.counts.steps, steps),
    ];
    own.into_iter().chain(paper_readings(cost, m)).collect()
}

/// The steps of one visit to an object's garbage, with this many seats.
pub fn reclamation_steps(seats: u64) -> u64 {
    let (find_or_make_bin, seal, tick, take_two_bags) = (9, 3, 3 + 3 * seats, 9);
    find_or_make_bin + seal + tick + take_two_bags
}

/// The steps of an operation of Algorithm 3 that overlaps `m` with smaller keys.
pub fn min_cas_steps(processes: u64, m: u64) -> u64 {
    2 + (m + processes) * (processes + 3)
}
