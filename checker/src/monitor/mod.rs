//! Log-linear checks of queue, stack and priority-queue histories with distinct values.
//!
//! They follow Lee and Mathur's decrease-and-conquer scheme: find a value whose calls can be
//! placed whatever the others do, remove it, and repeat. The history is linearizable exactly when
//! no value is left.
//!
//! Removing every call on one value keeps a linearizable history linearizable, unless a `len`
//! counted it. So a history with duplicates or lengths is first monitored without them, and goes
//! to the general search only if that finds nothing.

mod blame;
mod cover;
mod guided;
mod lives;
mod min_tree;
mod pending;
mod queue;
mod stack;

pub(crate) use blame::narrow;

use crate::budget::{Meter, Stop};
use crate::history::Call;
use crate::model::{Decision, Finding};
use crate::models::collection::Discipline;
use crate::models::{CollectionOp, CollectionOutput};
use crate::search::search;
use cover::Cover;
use guided::Guided;
use lives::{Life, Span, Timeline};
use std::hash::Hash;

type CollectionCall<'h, T> = Call<'h, CollectionOp<T>, CollectionOutput<T>>;

/// Lives and sightings of an empty collection, by index, that are not linearizable together.
#[derive(Default)]
struct Conflict {
    lives: Vec<usize>,
    empties: Vec<usize>,
}

pub(crate) fn decide<'h, T: Clone + Eq + Hash>(
    discipline: &Discipline<T>,
    calls: &[CollectionCall<'h, T>],
    meter: &mut Meter<'_>,
) -> Decision<'h, CollectionOp<T>, CollectionOutput<T>> {
    let mut timeline = match Timeline::new(discipline, calls) {
        Ok(timeline) => timeline,
        Err(impossible) => return Ok(Finding::Suspects(impossible)),
    };
    match pending::find_conflict(discipline, &mut timeline, meter) {
        Ok(Some(conflict)) => return Ok(Finding::Suspects(timeline.calls_of(&conflict, calls))),
        Ok(None) if timeline.is_whole => return Ok(Finding::Linearizable),
        Ok(None) | Err(Stop::Work) => {}
        Err(stop) => return Err(stop),
    }
    Ok(match search(&Guided::new(discipline, timeline), calls, meter)? {
        Finding::Linearizable => Finding::Linearizable,
        // The guide looks ahead, so the fault may lie after the place where the search stuck.
        Finding::Suspects(_) => Finding::Suspects(calls.to_vec()),
    })
}

/// The monitor proper. For a priority queue, `lives` has the greatest value first.
fn monitor<T>(
    discipline: &Discipline<T>,
    lives: &[Life],
    empties: &[Span],
    meter: &mut Meter<'_>,
) -> Result<Option<Conflict>, Stop> {
    meter.spend(2 * lives.len() + empties.len())?;
    let disordered = match discipline {
        Discipline::Oldest => queue::find_cycle(lives),
        Discipline::Newest => stack::find_tangle(lives, meter),
        Discipline::Greatest(_) => find_overtaken(lives),
    };
    Ok(match disordered {
        Some(lives) => Some(Conflict { lives, empties: Vec::new() }),
        None => find_false_empty(lives, empties),
    })
}

/// A value of a priority queue that was popped or peeked while greater ones were surely there,
/// with those greater ones. A smaller value never stands in the way, so one pass is enough.
fn find_overtaken(greatest_first: &[Life]) -> Option<Vec<usize>> {
    let mut greater = Cover::default();
    for (index, life) in greatest_first.iter().enumerate() {
        if let Some(&span) = life.sightings().find(|&&span| greater.covers(span)) {
            let mut at_fault = cover::chain_over(span, &greatest_first[..index]);
            at_fault.push(index);
            return Some(at_fault);
        }
        greater.add(life);
    }
    None
}

/// A call that found the collection empty although some value was surely there at each instant.
///
/// Any other instant will do: each value can be placed wholly before it or wholly after it.
fn find_false_empty(lives: &[Life], empties: &[Span]) -> Option<Conflict> {
    if empties.is_empty() {
        return None;
    }
    let mut occupied = Cover::default();
    lives.iter().for_each(|life| occupied.add(life));
    let empty = empties.iter().position(|&span| occupied.covers(span))?;
    Some(Conflict { lives: cover::chain_over(empties[empty], lives), empties: vec![empty] })
}
