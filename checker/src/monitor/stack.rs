//! Peels the values of a stack from the bottom.
//!
//! A value can be at the bottom if each of its calls has an instant at which no other value is
//! surely there. Removing it only frees more instants, so the order of removal does not matter.
//!
//! The first free instant of a call is its own start or the start of a pop, so only the starts of
//! calls are tracked. They are called *points* here.

use super::lives::{Life, Span};
use super::min_tree::MinTree;
use crate::budget::Meter;
use crate::narrow::minimise;
use std::ops::Range;

/// The work for cutting a tangle down: this much, and a few passes over it.
const MINIMISE_BASE: u64 = 1 << 18;
const MINIMISE_PASSES: u64 = 6;

/// A call that needs one of `points` to be free.
struct Need {
    points: Range<usize>,
    call: usize,
}

/// Meets needs as the number of values surely there at a point falls to `free_at`.
struct Watch {
    free_at: i64,
    depths: MinTree,
    /// Sorted by first point.
    needs: Vec<Need>,
    /// For each point, how many needs begin there or earlier.
    begun: Vec<usize>,
    /// The negated last point of each unmet need.
    ends: MinTree,
    freed: Vec<Range<usize>>,
}

impl Watch {
    fn new(free_at: i64, depths: &[i64], mut needs: Vec<Need>) -> Self {
        needs.sort_unstable_by_key(|need| need.points.start);
        let mut count = 0;
        let begun = (0..depths.len()).map(|point| {
            count += needs[count..].iter().take_while(|need| need.points.start <= point).count();
            count
        });
        Self {
            free_at,
            depths: MinTree::new(depths.iter().copied()),
            begun: begun.collect(),
            ends: MinTree::new(needs.iter().map(|need| 1 - need.points.end as i64)),
            needs,
            freed: Vec::new(),
        }
    }

    /// Reports the calls whose need has been met since the last time.
    fn collect(&mut self, met: &mut impl FnMut(usize)) {
        self.depths.take(usize::MAX, self.free_at, &mut |point| match self.freed.last_mut() {
            Some(run) if run.end == point => run.end += 1,
            _ => self.freed.push(point..point + 1),
        });
        for run in self.freed.drain(..) {
            self.ends.take(self.begun[run.end - 1], -(run.start as i64), &mut |need| {
                met(self.needs[need].call)
            });
        }
    }
}

fn calls_on(life: &Life) -> impl Iterator<Item = &Span> {
    std::iter::once(&life.push).chain(life.sightings())
}

/// The positions in `lives` of those that can never get to the bottom.
fn stuck<'a>(lives: impl Iterator<Item = &'a Life> + Clone) -> Vec<usize> {
    let mut points: Vec<_> = lives.clone().flat_map(calls_on).map(|span| span.start).collect();
    points.sort_unstable();
    points.dedup();
    let first_from = |time: u64| points.partition_point(|&point| point < time);
    let first_after = |time: u64| points.partition_point(|&point| point <= time);

    let (mut stays, mut unmet_calls, mut life_of_call) = (Vec::new(), Vec::new(), Vec::new());
    let (mut needs_none, mut needs_only_itself) = (Vec::new(), Vec::new());
    let mut depths = vec![0; points.len() + 1];
    for (index, life) in lives.enumerate() {
        let stay = first_after(life.push.end)..first_from(life.pop.start);
        if !stay.is_empty() {
            depths[stay.start] += 1;
            depths[stay.end] -= 1;
        }
        for span in calls_on(life) {
            let (points, call) =
                (first_from(span.start)..first_after(span.end), life_of_call.len());
            // Only a peek can overlap its own value's stay, and there a depth of one is free.
            let own = points.start.max(stay.start)..points.end.min(stay.end);
            if !own.is_empty() {
                needs_only_itself.push(Need { points: own, call });
            }
            needs_none.push(Need { points, call });
            life_of_call.push(Some(index));
        }
        unmet_calls.push(2 + life.peeks.len());
        stays.push(stay);
    }
    depths.pop();
    for point in 1..depths.len() {
        depths[point] += depths[point - 1];
    }

    let mut watches = vec![Watch::new(0, &depths, needs_none)];
    if !needs_only_itself.is_empty() {
        watches.push(Watch::new(1, &depths, needs_only_itself));
    }
    let mut at_bottom = Vec::new();
    loop {
        for watch in &mut watches {
            watch.collect(&mut |call| {
                if let Some(life) = life_of_call[call].take() {
                    unmet_calls[life] -= 1;
                    at_bottom.extend((unmet_calls[life] == 0).then_some(life));
                }
            });
        }
        if at_bottom.is_empty() {
            return (0..stays.len()).filter(|&life| unmet_calls[life] > 0).collect();
        }
        for life in at_bottom.drain(..) {
            watches.iter_mut().for_each(|watch| watch.depths.add(stays[life].clone(), -1));
        }
    }
}

/// Values of which none can be below all the others, if there are any.
pub(super) fn find_tangle(lives: &[Life], meter: &mut Meter<'_>) -> Option<Vec<usize>> {
    let tangle = stuck(lives.iter());
    if tangle.is_empty() {
        return None;
    }
    // Everything pushed on top of a tangle is stuck as well, through no fault of its own.
    Some(meter.within(MINIMISE_BASE + MINIMISE_PASSES * tangle.len() as u64, |meter| {
        minimise(tangle, |kept| {
            meter.spend(kept.len())?;
            Ok(!stuck(kept.iter().map(|&life| &lives[life])).is_empty())
        })
    }))
}
