//! Proves a dead end from the calls just before it.
//!
//! Ruling out every order of a long history, and every way to spend its pending calls, takes long.
//! So the exact search takes turns with loose ones, in which early calls are excused and pending
//! calls may repeat. If even a loose search cannot pass the point that the exact one has reached,
//! no order does.

use super::access::{Cell, Need};
use super::script::Script;
use crate::budget::{Meter, Stop};
use crate::finding::{DeadEnd, suspects};
use crate::history::Call;
use crate::search::Search;

/// The work of the first turn, and the factor for each later one.
const FIRST_TURN_BASE: u64 = 1 << 10;
const FIRST_TURN_PER_CALL: u64 = 6;
const TURN_GROWTH: u64 = 4;

/// How many of the last calls the first loose search requires, and the factor for each later one.
const FIRST_WINDOW: usize = 8;
const WINDOW_GROWTH: usize = 16;

pub(super) struct Proof<'h, I, O> {
    pub dead_end: DeadEnd,
    /// The calls that the proof needed are the ones not optional.
    pub suspects: Vec<Call<'h, I, O>>,
}

/// Runs `exact`, a search of `calls`. `None` if it finds an order.
pub(super) fn run<'h, I, O>(
    cell: &impl Cell<I, O>,
    calls: &[Call<'h, I, O>],
    exact: &mut Search<&Script>,
    meter: &mut Meter<'_>,
) -> Result<Option<Proof<'h, I, O>>, Stop> {
    let mut turn = FIRST_TURN_BASE + FIRST_TURN_PER_CALL * calls.len() as u64;
    loop {
        match meter.within(turn, |meter| exact.run(meter)) {
            Ok(dead_end) => {
                return Ok(dead_end
                    .map(|dead_end| Proof { dead_end, suspects: suspects(calls, dead_end) }));
            }
            Err(Stop::Work) => meter.spend(0)?,
            Err(stop) => return Err(stop),
        }
        if let Some(dead_end) = exact.dead_end() {
            let proof = meter.beside(exact.memory(), |meter| {
                meter.within(turn, |meter| prove(cell, calls, dead_end, meter))
            });
            if let Ok(Some(proof)) = proof {
                return Ok(Some(proof));
            }
        }
        turn = turn.saturating_mul(TURN_GROWTH);
    }
}

fn prove<'h, I, O>(
    cell: &impl Cell<I, O>,
    calls: &[Call<'h, I, O>],
    dead_end: DeadEnd,
    meter: &mut Meter<'_>,
) -> Result<Option<Proof<'h, I, O>>, Stop> {
    let mut window = FIRST_WINDOW;
    loop {
        let mut suspects = suspects(calls, dead_end);
        let first = suspects.len().saturating_sub(window);
        let opens = suspects[first].called;
        suspects.iter_mut().for_each(|call| call.optional |= call.returned < opens);
        meter.spend(suspects.len() / 4)?;
        if is_stuck(&Script::new(cell, &suspects), dead_end, meter)? {
            return Ok(Some(Proof { dead_end, suspects }));
        }
        if first == 0 {
            return Ok(None);
        }
        window *= WINDOW_GROWTH;
    }
}

/// Only the pending calls that make the value wanted at the dead end are kept from repeating.
fn is_stuck(script: &Script, dead_end: DeadEnd, meter: &mut Meter<'_>) -> Result<bool, Stop> {
    let wanted = script.accesses[dead_end.position].need;
    let mut repeatable = vec![false; script.accesses.len()];
    for slot in script.slots.iter().filter(|slot| slot.is_pending()) {
        repeatable[slot.position] =
            script.accesses[slot.position].sets.map(Need::Exactly) != Some(wanted);
    }
    Ok(script.search().until(dead_end.time).repeating(repeatable).run(meter)?.is_some())
}
