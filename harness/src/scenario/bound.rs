//! Checks each call against the bound (β + 1)(T + S), for seniority β.
//!
//! The number of services follows `docs/paper.md`. The steps of a thunk get a generous allowance,
//! so that tuning a collection does not break a test. No limit grows with later arrivals.

use seniorobj::Patience;
use seniorobj::internal::testing::{LEVELS, Mask};

use super::stage::Record;
use super::{Report, Scenario};
use crate::runner::{BackendChoice, CallCounts};
use crate::subjects::{Cost, Subject};

/// To make an access, claim its cell and find its segment, and then to apply it.
const STEPS_PER_ACCESS: u64 = 10;

/// To learn which call is pending in a slot.
const STEPS_PER_SLOT: u64 = 6;

struct Limits {
    is_mask: bool,
    /// Calls that can be under way at once.
    calls: u64,
    seats: u64,
    tries: u64,
    /// The most accesses of any thunk, since a call may help any.
    accesses: u64,
    /// The minimum serves calls out of order just as its keys start over.
    keys_start_over: bool,
}

impl Limits {
    /// The paper's S.
    fn scan(&self) -> u64 {
        if !self.is_mask {
            return 1 + STEPS_PER_SLOT;
        }
        let shared_words = (self.seats * LEVELS as u64).div_ceil(u64::BITS.into());
        let beyond_lanes = if self.seats > Mask::LANES as u64 { 2 * shared_words } else { 2 };
        2 + beyond_lanes + STEPS_PER_SLOT * self.calls
    }

    /// The paper's T, with the garbage that a commit collects.
    fn thunk(&self) -> u64 {
        STEPS_PER_ACCESS * self.accesses + 60 + 3 * self.seats
    }

    fn check(&self, counts: &CallCounts, cost: Cost) -> Result<(), String> {
        let tickets = counts.tickets;
        let seniority = if self.keys_start_over { tickets * self.calls } else { counts.seniority };
        // On the minimum, a finished senior can leave the call unpublished for a moment.
        let (guarded, openings) = if self.is_mask { (1, 0) } else { (3, 2) };
        let (guarded, openings) = (guarded * seniority + 2 * tickets, openings * seniority);
        let management =
            guarded * (40 + self.scan()) + (openings + tickets) * (20 + self.scan()) + 24 * tickets;
        // A call may take a seat for its pin and another for its record.
        let seating = 2 * (5 * self.seats + 20 * LEVELS as u64);
        let unticketed = cost.thunks * ((self.tries + 2) * (self.thunk() + self.scan()) + seating);
        let readings = [
            ("tickets", tickets, cost.thunks),
            // A thunk is served once as a call and once as a log.
            ("services", counts.tenures, 2 * (guarded + openings)),
            ("steps in services", counts.service_steps, counts.tenures * self.thunk()),
            ("steps between services", counts.management_steps(), management),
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
    let limits = Limits {
        is_mask,
        calls,
        // A thread may pass a seat just before it is vacated, so there can be more than threads.
        seats: scenario.bystanders as u64 + 1 + 3 * calls,
        tries: (0..u8::MAX).take_while(|&n| Patience::tries(n) < scenario.patience).count() as u64,
        accesses: made().map(|record| cost(record).accesses).max().unwrap_or(0),
        keys_start_over: !is_mask && scenario.headroom.is_some(),
    };
    for (thread, calls) in report.calls.iter().enumerate() {
        for (record, counts) in made().filter(|record| record.thread == Some(thread)).zip(calls) {
            if let Err(excess) = limits.check(counts, cost(record)) {
                panic!("thread {thread} took {excess}, in {:?} with {counts:?}", record.call);
            }
        }
    }
}
