//! Cuts down a violation among repeated values.
//!
//! Each pop is paired with the push that it has in the longest order that works. Pairs are then
//! removed for as long as the same call stays impossible.

use super::decide::attempt;
use crate::budget::Meter;
use crate::finding::begun_by;
use crate::history::NEVER;
use crate::monitor::{CollectionCall, Role};
use crate::narrow::{members, minimise};
use crate::vocabulary::Discipline;
use hashbrown::HashMap;
use std::collections::VecDeque;
use std::hash::Hash;

/// `None` if the longest order takes too long to find.
pub(super) fn without_spare_pairs<'h, T: Clone + Eq + Hash>(
    discipline: &Discipline<T>,
    calls: &[CollectionCall<'h, T>],
    meter: &mut Meter<'_>,
) -> Option<Vec<CollectionCall<'h, T>>> {
    let longest = meter
        .within(meter.trial_allowance, |meter| attempt(discipline, calls, NEVER, meter))
        .ok()?;
    let dead_end = longest.dead_end?;
    let calls = begun_by(calls, dead_end.time);
    let owners = pushes_seen(discipline, calls, &longest.order);

    // The call that is stuck keeps its push, and unused pending pops stay since any might help.
    let (mut groups, mut fixed) = (vec![Vec::new(); calls.len()], Vec::new());
    for (position, call) in calls.iter().enumerate() {
        let is_unused_pop =
            matches!(Role::of(call), Role::PendingPop) && owners[position] == position;
        let is_fixed = owners[position] == owners[dead_end.position] || is_unused_pop;
        if is_fixed { &mut fixed } else { &mut groups[owners[position]] }.push(position);
    }
    let stuck = calls[dead_end.position].id;
    let needed = minimise(groups.iter().filter(|group| !group.is_empty()).collect(), |groups| {
        let trial = members(calls, groups, &fixed);
        meter.spend(trial.len())?;
        let outcome =
            meter.within(meter.trial_allowance, |meter| attempt(discipline, &trial, NEVER, meter));
        let dead_end = outcome.ok().and_then(|attempt| attempt.dead_end);
        Ok(dead_end.is_some_and(|dead_end| trial[dead_end.position].id == stuck))
    });
    Some(members(calls, &needed, &fixed))
}

/// For each call the position of the push whose value it saw, or else its own.
fn pushes_seen<T: Eq + Hash>(
    discipline: &Discipline<T>,
    calls: &[CollectionCall<'_, T>],
    order: &[usize],
) -> Vec<usize> {
    let value_at = |position: usize| Role::of(&calls[position]).value();
    let mut owners: Vec<_> = (0..calls.len()).collect();
    let (mut contents, mut is_placed) = (VecDeque::new(), vec![false; calls.len()]);
    let mut last_popped = HashMap::new();
    for &position in order {
        is_placed[position] = true;
        match Role::of(&calls[position]) {
            Role::Pushes(value) => {
                let held = |&push: &usize| value_at(push).expect("a push has a value");
                contents.insert(discipline.place_for(value, &contents, held), position);
            }
            Role::Peeks(_) => owners[position] = contents[0],
            Role::Pops(value) => {
                owners[position] = contents.pop_front().expect("the order works");
                last_popped.insert(value, owners[position]);
            }
            Role::PendingPop => owners[position] = contents.pop_front().unwrap_or(position),
            _ => {}
        }
    }

    // A call that the order did not reach gets the nearest push of its value that is left.
    let unplaced = || (0..calls.len()).filter(|&position| !is_placed[position]);
    contents.extend(
        unplaced().filter(|&position| matches!(Role::of(&calls[position]), Role::Pushes(_))),
    );
    for position in unplaced() {
        let role = Role::of(&calls[position]);
        let (Role::Pops(value) | Role::Peeks(value)) = role else { continue };
        let nearest = contents.iter().position(|&push| value_at(push) == Some(value));
        let push = nearest.map(|at| contents[at]).or(last_popped.get(value).copied());
        owners[position] = push.unwrap_or(position);
        if let (Role::Pops(_), Some(at)) = (role, nearest) {
            last_popped.extend(contents.remove(at).map(|push| (value, push)));
        }
    }
    owners
}
