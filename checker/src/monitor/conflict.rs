//! One pass over the lives of distinct values.

use super::cover::{self, Cover};
use super::lives::{Conflict, Life, Span};
use super::{queue, stack};
use crate::budget::{Meter, Stop};
use crate::vocabulary::Discipline;

/// The monitor proper. For a priority queue, `lives` has the greatest value first.
pub(super) fn monitor<T>(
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
