//! Chooses among the monitors and the searches.

use crate::budget::{Meter, Stop};
use crate::deferred::{Deferred, Fifo, Ledger, Lifo};
use crate::finding::{Attempt, DeadEnd, Decision, Finding};
use crate::history::NEVER;
use crate::monitor::{CollectionCall, Role, Screening, screen};
use crate::search::{Plain, search};
use crate::vocabulary::{CollectionOp, CollectionOutput, Discipline};
use std::hash::Hash;

/// The work for each call that the deferred search gets on its first turn, the factor for each
/// later turn, and how many times less the guided search gets, whose steps are dearer.
const FIRST_TURN_PER_CALL: u64 = 1024;
const TURN_GROWTH: u64 = 4;
const GUIDED_HANDICAP: u64 = 8;

/// The deferred search that can run a history.
pub(super) enum Order {
    Fifo,
    Lifo,
}

impl Order {
    /// It may still have to pass over a `len`.
    fn loosely<T>(discipline: &Discipline<T>, calls: &[CollectionCall<'_, T>]) -> Option<Self> {
        let has_peeks = || calls.iter().any(|call| matches!(Role::of(call), Role::Peeks(_)));
        match discipline {
            Discipline::Oldest => Some(Self::Fifo),
            Discipline::Newest if !has_peeks() => Some(Self::Lifo),
            _ => None,
        }
    }

    pub fn exactly<T>(discipline: &Discipline<T>, calls: &[CollectionCall<'_, T>]) -> Option<Self> {
        Self::loosely(discipline, calls).filter(|_| !has_passed_over(calls))
    }
}

fn has_passed_over<T>(calls: &[CollectionCall<'_, T>]) -> bool {
    calls.iter().any(|call| Role::falls_short(call) || matches!(Role::of(call), Role::Malformed))
}

pub(super) fn decide<'h, T: Clone + Eq + Hash>(
    discipline: &Discipline<T>,
    calls: &[CollectionCall<'h, T>],
    meter: &mut Meter<'_>,
) -> Decision<'h, CollectionOp<T>, CollectionOutput<T>> {
    let guided = match screen(discipline, calls, meter)? {
        Screening::Decided(finding) => return Ok(finding),
        Screening::Open(guided) => guided,
    };
    let by_guide =
        |meter: &mut Meter<'_>| Ok(matches!(search(&guided, calls, meter)?, Finding::Linearizable));
    let is_linearizable = match Order::loosely(discipline, calls) {
        Some(Order::Fifo) => take_turns::<Fifo, T>(calls, by_guide, meter)?,
        Some(Order::Lifo) => take_turns::<Lifo, T>(calls, by_guide, meter)?,
        None => by_guide(meter)?,
    };
    // The guide looks ahead, so the fault may lie after the place where the search stuck.
    Ok(if is_linearizable { Finding::Linearizable } else { Finding::Suspects(calls.to_vec()) })
}

/// The deferred search is mostly far faster, but only the guide uses what is known of later pops.
fn take_turns<X: Deferred, T: Eq + Hash>(
    calls: &[CollectionCall<'_, T>],
    by_guide: impl Fn(&mut Meter<'_>) -> Result<bool, Stop>,
    meter: &mut Meter<'_>,
) -> Result<bool, Stop> {
    let mut deferred = Ledger::search::<X, T>(calls);
    let mut turn = FIRST_TURN_PER_CALL * calls.len() as u64;
    loop {
        match meter.within(turn, |meter| deferred.run(meter)) {
            Ok(Some(DeadEnd { .. })) => return Ok(false),
            Ok(None) if !has_passed_over(calls) => return Ok(true),
            Ok(None) | Err(Stop::Memory) => break,
            Err(_) => meter.spend(0)?,
        }
        let guided = meter
            .beside(deferred.memory(), |meter| meter.within(turn / GUIDED_HANDICAP, &by_guide));
        if let Ok(is_linearizable) = guided {
            return Ok(is_linearizable);
        }
        turn = turn.saturating_mul(TURN_GROWTH);
    }
    drop(deferred);
    by_guide(meter)
}

pub(super) fn attempt<T: Clone + Eq + Hash>(
    discipline: &Discipline<T>,
    calls: &[CollectionCall<'_, T>],
    horizon: u64,
    meter: &mut Meter<'_>,
) -> Result<Attempt, Stop> {
    match Order::exactly(discipline, calls) {
        Some(Order::Fifo) => attempt_deferred::<Fifo, T>(calls, horizon, meter),
        Some(Order::Lifo) => attempt_deferred::<Lifo, T>(calls, horizon, meter),
        None => Plain::search(discipline, calls).until(horizon).attempt(meter),
    }
}

fn attempt_deferred<X: Deferred, T: Eq + Hash>(
    calls: &[CollectionCall<'_, T>],
    horizon: u64,
    meter: &mut Meter<'_>,
) -> Result<Attempt, Stop> {
    let mut search = Ledger::search::<X, T>(calls).until(horizon);
    let dead_end = search.run(meter)?;
    let until = dead_end.map_or(horizon.min(NEVER - 1), |dead_end| dead_end.time);
    Ok(Attempt { order: search.machine().with_pushes(&search.best_order(), until), dead_end })
}
