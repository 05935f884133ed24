//! Checks each call against the bounds of `docs/paper.md`.
//!
//! The lock's own steps are held to the exact formulas. The steps of a thunk get a generous
//! allowance, so that tuning a collection does not break a test.

use seniorobj::Patience;
use seniorobj::internal::testing::LEVELS;

use super::stage::Record;
use super::{Report, Scenario};
use crate::paper::Protocol;
use crate::paper::bounds::Bounds;
use crate::runner::{BackendChoice, CallCounts};
use crate::subjects::{Cost, Subject};

/// To make an access, claim its cell and find its segment, and then to apply it.
const STEPS_PER_ACCESS: u64 = 10;

/// For a record to take a new name, which may happen as it announces a call.
const RENAMING: u64 = 4;

/// The most thunks on the garbage's lock for each of a call's own: two takes, and the puts.
const TIDYING: u64 = 6;

/// The accesses of one of those.
const TIDYING_ACCESSES: u64 = 8;

struct Limits {
    bounds: Bounds,
    /// Calls that can be under way at once.
    calls: u64,
    seats: u64,
    tries: u64,
    /// The most accesses of any thunk, since a call may help any.
    accesses: u64,
    /// The minimum serves calls out of order just as its keys start over.
    keys_start_over: bool,
    has_garbage: bool,
}

impl Limits {
    /// The paper's T, with its reservations.
    fn thunk(&self) -> u64 {
        STEPS_PER_ACCESS * self.accesses.max(TIDYING_ACCESSES) + 70
    }

    fn check(&self, counts: &CallCounts, cost: Cost) -> Result<(), String> {
        let tickets = counts.tickets;
        let seniority = if self.keys_start_over { tickets * self.calls } else { counts.seniority };
        // The worst share of the seniors among several tickets is to give them all to one.
        let over_all_tickets = |bound: fn(Bounds, u64) -> u64| {
            bound(self.bounds, seniority) + tickets.saturating_sub(1) * bound(self.bounds, 0)
        };
        let renaming = if self.keys_start_over { RENAMING * tickets } else { 0 };
        // A call may take a seat for its search and another for its record.
        let seating = 2 * (5 * self.seats + 20 * LEVELS as u64);
        let each_try = self.thunk() + self.bounds.standing_back();
        let with_tries = |tries: u64| (tries + 2) * each_try + self.bounds.doorway() + seating;
        let tidying = if self.has_garbage { TIDYING * cost.thunks } else { 0 };
        // A scan reads each seat twice, and may answer it. A thunk is followed by at most three.
        let scans = if self.has_garbage { 3 * cost.thunks * (10 + 45 * self.seats) } else { 0 };
        let unticketed = cost.thunks * with_tries(self.tries)
            + tidying * with_tries(tries_of(Patience::DEFAULT))
            + scans;
        let readings = [
            ("tickets", tickets, cost.thunks + tidying),
            // A thunk is served once as a call and once as a log.
            ("services", counts.tenures, 2 * over_all_tickets(Bounds::helped)),
            ("steps in services", counts.service_steps, counts.tenures * self.thunk()),
            (
                "steps between services",
                counts.management_steps(),
                over_all_tickets(Bounds::management) + renaming,
            ),
            (
                "steps without a ticket",
                counts.steps - counts.ticketed_steps,
                unticketed + seating + cost.direct_steps,
            ),
        ];
        match readings.into_iter().find(|(_, measured, limit)| measured > limit) {
            Some((name, measured, limit)) => {
                Err(format!("{measured} {name}, but the bound is {limit}"))
            }
            None => Ok(()),
        }
    }
}

fn tries_of(patience: Patience) -> u64 {
    (0..u8::MAX).take_while(|&n| Patience::tries(n) < patience).count() as u64
}

pub(super) fn check<S: Subject>(
    scenario: &Scenario<S>,
    records: &[Record<S::Verb>],
    report: &Report,
) {
    let made = || records.iter().filter(|record| record.thread.is_some());
    let total = made().count() as u64;
    let cost = |record: &Record<_>| scenario.subject.cost(record.call, total);
    let calls = (scenario.at_once + scenario.signals.len()) as u64;
    let is_mask = matches!(scenario.backend, BackendChoice::Mask);
    let protocol = if is_mask { Protocol::Mask } else { Protocol::Minimum };
    // A thread may pass a seat just before it is vacated, so there can be more than threads.
    let seats = scenario.bystanders as u64 + 1 + 3 * calls;
    let limits = Limits {
        // The script calls too, while threads are frozen.
        bounds: Bounds::of(protocol, calls + 1 + scenario.taken_lanes as u64).with_seats(seats),
        calls,
        seats,
        tries: tries_of(scenario.patience),
        accesses: made().map(|record| cost(record).accesses).max().unwrap_or(0),
        keys_start_over: !is_mask && scenario.headroom.is_some(),
        has_garbage: S::HAS_GARBAGE,
    };
    for (thread, calls) in report.calls.iter().enumerate() {
        for (record, counts) in made().filter(|record| record.thread == Some(thread)).zip(calls) {
            if let Err(excess) = limits.check(counts, cost(record)) {
                panic!("thread {thread} took {excess}, in {:?} with {counts:?}", record.call);
            }
        }
    }
}
