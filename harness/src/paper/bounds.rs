//! Every bound that the tests assert, as a formula. `docs/paper.md` derives them.
//!
//! A step is one atomic access. The constants count the accesses in the engine's source, so they
//! change when that source does.

use std::fmt;

use seniorobj::internal::testing::{LEVELS, Lanes};

use super::{Cost, Protocol};

/// Reading the owner: both halves, the note of a closed log, two to find the record, one in it.
const READ_OWNER: u64 = 6;

/// Learning which call is pending in a slot: one to find the record, four in it.
const READ_SLOT: u64 = 5;

const LANES: u64 = Lanes::COUNT as u64;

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

    /// The same for the runner's own thunk, whose result needs no stores.
    pub fn served_by_its_caller(self) -> u64 {
        Self { result: 0, ..self }.served_alone()
    }

    /// The paper's `T`: the attempt loses, and the helper then applies the winner's log.
    pub fn service(self) -> u64 {
        self.attempt() + (READ_OWNER + 1) + (6 * self.entries() + 2)
    }
}

/// The bounds of a shipped back end.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    is_mask: bool,
    /// The most calls that are under way at once.
    calls: u64,
    seats: u64,
    /// Whether the call or one of its seniors may have no lane.
    is_crowded: bool,
}

impl Bounds {
    /// For a process that has had at most `threads` threads in calls at once.
    pub fn of(protocol: Protocol, threads: u64) -> Self {
        assert!(Protocol::SHIPPED.contains(&protocol), "{protocol:?} has no bound");
        let is_mask = protocol == Protocol::Mask;
        Self { is_mask, calls: threads, seats: threads, is_crowded: is_mask && threads > LANES }
    }

    /// The same with this many seats in all, idle threads' included.
    #[must_use]
    pub fn with_seats(self, seats: u64) -> Self {
        Self { seats, ..self }
    }

    /// The seniors' and the call's own, and one later call's in each guarded interval.
    fn guarded_tenures(self, seniority: u64) -> u64 {
        seniority + 2 + self.openings(seniority)
    }

    /// Times that a finished senior can be the candidate.
    fn openings(self, seniority: u64) -> u64 {
        if self.is_mask { 0 } else { 2 * seniority }
    }

    /// Thunks served: 5β + 2 on the minimum, β + 2 on the mask.
    pub fn helped(self, seniority: u64) -> u64 {
        self.guarded_tenures(seniority) + self.openings(seniority)
    }

    /// Turns of the loop: 11β + 6 on the minimum, 3β + 5 on the mask. There the one tenure that is
    /// no senior's is a log from the start.
    pub fn turns(self, seniority: u64) -> u64 {
        3 * self.guarded_tenures(seniority) + self.openings(seniority) - u64::from(self.is_mask)
    }

    /// The steps of looking up the calls behind `flags` flags of the lock's word, and in a crowd
    /// those in the shared mask too.
    fn look(self, flags: u64) -> u64 {
        let shared_words = (self.seats * LEVELS as u64).div_ceil(u64::BITS.into());
        let shared = 1 + 2 * shared_words + READ_SLOT * self.calls;
        (1 + READ_SLOT) * flags.min(LANES) + if self.is_crowded { shared } else { 0 }
    }

    /// The mask's steps to find its seniors, and to see each of them done.
    fn listing(self, seniority: u64) -> u64 {
        let looks = if self.is_crowded { seniority / LANES + 1 } else { 1 };
        looks * self.look(seniority) + seniority
    }

    /// Steps from the ticket to the withdrawal, outside services: 176β + 104 on the minimum, and
    /// 37β + 56 on the mask outside a crowd.
    pub fn management(self, seniority: u64) -> u64 {
        // The steps of each operation on the candidate.
        let (republish, read, reset) = if self.is_mask { (0, 1, 0) } else { (2, 1 + READ_SLOT, 2) };
        let opening = 1 + republish + READ_OWNER;
        // The five kinds of turn that matter, by what they find.
        let log = opening + 3;
        let call = log + reset;
        let candidate = opening + read + 1;
        let lost = candidate + reset.max(1);
        let won = candidate + 1 + 3 + reset;
        let turns = self.guarded_tenures(seniority) * (lost + call + log)
            + self.openings(seniority) * won
            // The last turn may be of any kind.
            + (won - log);
        let (announce, last_test, withdraw) = (3, 1, 2 + u64::from(self.is_crowded));
        let rest = turns + last_test + withdraw;
        if self.is_mask { rest - call + self.listing(seniority) } else { rest + announce }
    }

    /// Steps from the last try to the ticket. On the mask they pass lanes, draw, announce and raise.
    pub fn doorway(self) -> u64 {
        let raise = if self.is_crowded { 3 } else { 1 };
        if self.is_mask { 2 * self.calls.min(LANES) + 1 + 3 + raise } else { 1 }
    }

    /// The steps in which a try learns whether it must stand back.
    pub fn standing_back(self) -> u64 {
        2 + if self.is_mask { self.look(self.calls) } else { READ_SLOT }
    }

    /// A back-off, the idle test, the thunk, a look at the candidate, and the CAS or a reset.
    pub fn first_try(self, thunk: Thunk) -> u64 {
        2 + 4 + thunk.body + self.standing_back() + 3
    }

    /// The steps of a call before its ticket, with this plain thunk and `tries` first tries.
    pub fn before_ticket(self, thunk: Thunk, tries: u8) -> u64 {
        // The inlined try does not look into a flag that it sees, and then does not count.
        let uncounted = if tries > 0 { 4 + thunk.body + 1 } else { 0 };
        u64::from(tries) * self.first_try(thunk) + uncounted + (thunk.captured + 1) + self.doorway()
    }

    /// Its steps from there on, with the collection of its result.
    pub fn after_ticket(self, seniority: u64, thunk: Thunk) -> u64 {
        self.management(seniority) + self.helped(seniority) * thunk.service() + thunk.result + 1
    }

    /// For one call, which pays for a crowd only if it met one.
    fn of_call(self, cost: &Cost) -> Self {
        Self { is_crowded: self.is_crowded && cost.is_crowded, ..self }
    }

    /// What holds for a call on any object: the paper's limits and the lock's own.
    pub fn readings(self, cost: &Cost) -> Vec<Reading> {
        let (counts, seniority) = (cost.counts, cost.counts.seniority);
        let own = [
            Reading::new("thunks helped", cost.helped, self.helped(seniority)),
            Reading::new("turns", cost.turns, self.turns(seniority)),
            Reading::new(
                "management steps",
                counts.management_steps(),
                self.of_call(cost).management(seniority),
            ),
        ];
        own.into_iter().chain(paper_readings(cost, seniority)).collect()
    }

    /// The same with the steps that depend on the thunk.
    pub fn readings_with(self, cost: &Cost, thunk: Thunk, tries: u8) -> Vec<Reading> {
        let counts = cost.counts;
        let after_ticket = self.of_call(cost).after_ticket(counts.seniority, thunk);
        let mut readings = self.readings(cost);
        readings.extend([
            Reading::new("service steps", counts.service_steps, cost.helped * thunk.service()),
            Reading::new("steps", counts.steps, self.before_ticket(thunk, tries) + after_ticket),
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

/// The steps to make a reservation and end it. A service makes two at most.
pub const RESERVATION_STEPS: u64 = 5;

/// The steps of an operation of Algorithm 3 that overlaps `m` with smaller keys.
pub fn min_cas_steps(processes: u64, m: u64) -> u64 {
    2 + (m + processes) * (processes + 3)
}
